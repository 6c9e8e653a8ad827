// Exact sums, and packs that behave like single numbers.
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/core/numbers/exact_sum.hpp"

using namespace vlbm;
using detail::ExactSum;

namespace {

ExactSum sum_of(const std::vector<double>& terms) {
  ExactSum sum;
  for (const double term : terms) {
    sum.add(term);
  }
  return sum;
}

std::vector<double> terms_of_all_sizes(test::Random& random, int exponents) {
  std::vector<double> terms(500);
  for (double& term : terms) {
    const int exponent = random.whole(-exponents, exponents);
    term = std::ldexp(random.uniform(-1, 1), exponent);
  }
  return terms;
}

void shuffle_terms(test::Random& random, std::vector<double>& terms) {
  for (int i = static_cast<int>(terms.size()) - 1; i > 0; --i) {
    std::swap(terms[i], terms[random.whole(0, i)]);
  }
}

/// Unlike ==, it tells the zeros apart and takes NaN for itself.
template <std::floating_point Real>
bool identical(Real a, Real b) {
  return std::isnan(a) ? std::isnan(b) : a == b && std::signbit(a) == std::signbit(b);
}

}  // namespace

TEST_CASE("An exact sum loses nothing to cancellation", "[exact_sum]") {
  constexpr double largest = std::numeric_limits<double>::max();
  constexpr double least = std::numeric_limits<double>::denorm_min();
  CHECK(sum_of({}).value() == 0);
  CHECK(sum_of({1e300, -0.1, -1e300}).value() == -0.1);
  CHECK(sum_of({largest, largest, -largest}).value() == largest);
  CHECK(sum_of({largest, least, least, -largest}).value() == 2 * least);
  CHECK(sum_of({0.1, 0.2, -0.3}).value() == 0x1p-55);  // rounded addition gives twice that

  test::Random random(1);
  const std::vector<double> half = terms_of_all_sizes(random, 1000);
  std::vector<double> terms{1e-200};
  for (const double term : half) {
    terms.insert(terms.end(), {term, -term});
  }
  shuffle_terms(random, terms);
  CHECK(sum_of(terms).value() == 1e-200);
}

TEST_CASE("An exact sum agrees with whole-number arithmetic at any scale", "[exact_sum]") {
  test::Random random(2);
  for (int exponent = -1074; exponent < 950; exponent += 37) {
    ExactSum sum;
    std::int64_t expected = 0;
    for (int i = 0; i < 100; ++i) {
      const auto term = static_cast<std::int64_t>(random.uniform(-1e13, 1e13));
      sum.add(std::ldexp(static_cast<double>(term), exponent));
      expected += term;
    }
    REQUIRE(sum.value() == std::ldexp(static_cast<double>(expected), exponent));
  }
}

TEST_CASE("An exact sum does not depend on the order or grouping of its terms", "[exact_sum]") {
  test::Random random(3);
  std::vector<double> terms = terms_of_all_sizes(random, GENERATE(3, 60, 1000));
  const ExactSum whole = sum_of(terms);
  for (int trial = 0; trial < 10; ++trial) {
    shuffle_terms(random, terms);
    REQUIRE(sum_of(terms).value() == whole.value());

    const auto cut = terms.begin() + random.whole(1, 499);
    ExactSum first = sum_of({terms.begin(), cut});
    const ExactSum second = sum_of({cut, terms.end()});
    ExactSum::Digits digits = first.digits();  // as ranks add theirs
    for (int i = 0; i < ExactSum::digit_count; ++i) {
      digits[i] += second.digits()[i];
    }
    REQUIRE(ExactSum(digits).digits() == whole.digits());
    REQUIRE((first += second).digits() == whole.digits());
  }
}

TEMPLATE_TEST_CASE("A pack's lanes give what single numbers give, for NaN and infinity too",
                   "[pack]", float, double) {
  using Real = TestType;
  using Limits = std::numeric_limits<Real>;
  const std::vector<Real> values{
      -Limits::infinity(), -2.5, -0.0, 0, Limits::denorm_min(), 3, Limits::infinity(),
      Limits::quiet_NaN()};
  const auto results = [](auto a, auto b) {
    using T = decltype(a);
    const auto flag = [](auto condition) { return select(condition, T(1), T(0)); };
    return std::vector<T>{a + b,
                          a - b,
                          a * b,
                          a / b,
                          -a,
                          vlbm::abs(a),
                          vlbm::sqrt(a),
                          vlbm::min(a, b),
                          vlbm::max(a, b),
                          flag(a < b),
                          flag(a <= b),
                          flag(a > b),
                          flag(a >= b),
                          flag(!(a < b)),
                          flag(a < b && a > 0),
                          flag(a < b || a > 0),
                          flag(detail::is_nan(a)),
                          flag(detail::is_finite(a))};
  };
  for (std::size_t first = 0; first < values.size(); ++first) {
    for (const Real b : values) {
      Pack<Real> a = 0;
      for (int lane = 0; lane < Pack<Real>::size; ++lane) {
        a.lanes[lane] = values[(first + lane) % values.size()];
      }
      const auto packed = results(a, Pack<Real>(b));
      for (int lane = 0; lane < Pack<Real>::size; ++lane) {
        const auto single = results(a[lane], b);
        for (std::size_t i = 0; i < single.size(); ++i) {
          CAPTURE(a[lane], b, i);
          REQUIRE(identical(packed[i][lane], single[i]));
        }
      }
    }
  }
}

TEMPLATE_TEST_CASE("One odd lane is noticed wherever it lies", "[pack]", float, double) {
  using Numbers = Pack<TestType>;
  const int lane = GENERATE(range(0, Numbers::size));
  Numbers x = 1;
  CHECK(all(x > 0));
  CHECK_FALSE(any(detail::is_nan(x)));
  CHECK(all(!detail::is_nan(x)));

  x.lanes[lane] = 4;
  CHECK(detail::largest_lane(x) == 4);
  CHECK(vlbm::pow(x, 1.5)[lane] == 8);
  CHECK(vlbm::log(x)[(lane + 1) % Numbers::size] == 0);

  x.lanes[lane] = std::numeric_limits<TestType>::quiet_NaN();
  CHECK(any(detail::is_nan(x)));
  CHECK_FALSE(all(detail::is_finite(x)));
  CHECK_FALSE(all(x > 0));
  CHECK_FALSE(any(x <= 0));
  // min and max give their first argument, so its order decides whether a NaN is kept.
  CHECK(std::isnan(vlbm::max(x, 2)[lane]));
  CHECK(std::isnan(vlbm::min(x, 2)[lane]));
  CHECK(vlbm::max(Numbers(2), x)[lane] == 2);
  CHECK(vlbm::min(Numbers(2), x)[lane] == 2);
}
