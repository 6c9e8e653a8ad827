// A List does what a std::vector does.
#include "vlbm/core/language/list.hpp"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "support/catch.hpp"
#include "support/random.hpp"

using vlbm::detail::List;

TEST_CASE("A list follows a vector through random changes, and frees what it drops", "[list]") {
  using Item = std::shared_ptr<int>;
  vlbm::test::Random random(1);
  const std::vector<Item> items{std::make_shared<int>(), std::make_shared<int>()};
  List<Item> list;
  std::vector<Item> expected;
  for (int change = 0; change < 300; ++change) {
    const Item& item = items[random.whole(0, 1)];
    const int count = random.whole(0, 20);
    const auto is_item = [&](const Item& some) { return some == item; };
    switch (random.whole(0, 5)) {
      case 0:
        list.resize(count);
        expected.resize(count);
        break;
      case 1:
        list.assign(count, item);
        expected.assign(count, item);
        break;
      case 2:
        list.erase_if(is_item);
        std::erase_if(expected, is_item);
        break;
      case 3:
        list.append(items);
        expected.insert(expected.end(), items.begin(), items.end());
        break;
      case 4:
        list = List<Item>(list);
        break;
      default:
        list.push_back(item);
        expected.push_back(item);
    }
    REQUIRE(std::equal(list.begin(), list.end(), expected.begin(), expected.end()));
    REQUIRE(item.use_count() == 1 + 2 * std::count(expected.begin(), expected.end(), item));
  }
}

TEST_CASE("A list keeps its items aligned as it grows, and may be given its own", "[list]") {
  struct alignas(256) Wide {
    int value;
  };
  List<Wide> list{{7}};
  for (int i = 0; i < 20; ++i) {
    REQUIRE(list.push_back(list.front()).value == 7);
    REQUIRE(reinterpret_cast<std::uintptr_t>(list.data()) % 256 == 0);
  }
}
