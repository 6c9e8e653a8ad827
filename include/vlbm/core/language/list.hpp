// The growing array of the library's insides. A solver needs some sixty kinds, and each kind of
// std::vector takes a tenth of a second to compile. Public interfaces keep std::vector.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstring>
#include <initializer_list>
#include <limits>
#include <new>
#include <type_traits>
#include <utility>

#include "vlbm/core/language/assert.hpp"

namespace vlbm::detail {

/// The part of a List that is the same for all items.
struct ListRoom {
  void* items = nullptr;
  std::size_t used = 0;
  std::size_t capacity = 0;

  /// At least doubles the room. Without `move`, it copies the items' bytes.
  [[gnu::noinline]] void grow(std::size_t count, std::size_t size, std::size_t alignment,
                              void (*move)(void* from, void* to, std::size_t count)) {
    count = count > 2 * capacity ? count : 2 * capacity;
    if (count > std::numeric_limits<std::size_t>::max() / size) {
      throw std::bad_alloc();
    }
    const std::size_t bytes = count * size;
    void* const larger = is_plain(alignment) ? ::operator new(bytes)
                                             : ::operator new(bytes, std::align_val_t(alignment));
    if (move != nullptr) {
      move(items, larger, used);
    } else if (used > 0) {
      std::memcpy(larger, items, used * size);
    }
    release(alignment);
    items = larger;
    capacity = count;
  }

  void release(std::size_t alignment) const {
    if (is_plain(alignment)) {
      ::operator delete(items);
    } else {
      ::operator delete(items, std::align_val_t(alignment));
    }
  }

  void swap(ListRoom& other) noexcept { std::swap(*this, other); }

  /// The aligned forms of new are several times slower, so they serve only where they must.
  static bool is_plain(std::size_t alignment) {
    return alignment <= __STDCPP_DEFAULT_NEW_ALIGNMENT__;
  }
};

/// Its members do what those of std::vector do.
template <class T>
class List {
 public:
  using value_type = T;

  List() = default;
  explicit List(std::size_t count) : List() { resize(count); }
  List(std::size_t count, const T& value) : List() { assign(count, value); }
  List(std::initializer_list<T> items) : List() { append(items); }
  [[gnu::noinline]] List(const List& other) : List() { append(other); }
  List(List&& other) noexcept : room_(other.room_) { other.room_ = {}; }

  List& operator=(List other) noexcept {
    swap(other);
    return *this;
  }

  ~List() {
    clear();
    room_.release(alignof(T));
  }

  [[nodiscard]] std::size_t size() const { return room_.used; }
  [[nodiscard]] std::size_t capacity() const { return room_.capacity; }
  [[nodiscard]] bool empty() const { return room_.used == 0; }

  [[nodiscard]] T* data() { return static_cast<T*>(room_.items); }
  [[nodiscard]] const T* data() const { return static_cast<const T*>(room_.items); }
  [[nodiscard]] T* begin() { return data(); }
  [[nodiscard]] const T* begin() const { return data(); }
  [[nodiscard]] T* end() { return data() + room_.used; }
  [[nodiscard]] const T* end() const { return data() + room_.used; }

  T& operator[](std::size_t i) {
    VLBM_ASSERT(i < room_.used);
    return data()[i];
  }
  const T& operator[](std::size_t i) const {
    VLBM_ASSERT(i < room_.used);
    return data()[i];
  }
  [[nodiscard]] T& front() { return (*this)[0]; }
  [[nodiscard]] const T& front() const { return (*this)[0]; }
  [[nodiscard]] T& back() { return (*this)[room_.used - 1]; }
  [[nodiscard]] const T& back() const { return (*this)[room_.used - 1]; }

  /// Unlike std::vector's, it gives the new item.
  T& push_back(T item) {
    reserve(room_.used + 1);
    ::new (data() + room_.used) T(static_cast<T&&>(item));
    return data()[room_.used++];
  }

  void pop_back() {
    VLBM_ASSERT(room_.used > 0);
    data()[--room_.used].~T();
  }

  /// Adds copies of the items of another range.
  void append(const auto& items) {
    reserve(room_.used + items.size());
    for (const auto& item : items) {
      ::new (data() + room_.used) T(item);
      ++room_.used;
    }
  }

  void assign(std::size_t count, const T& value) {
    clear();
    for (reserve(count); room_.used < count; ++room_.used) {
      ::new (data() + room_.used) T(value);
    }
  }

  void resize(std::size_t count) {
    truncate(count);
    for (reserve(count); room_.used < count; ++room_.used) {
      ::new (data() + room_.used) T();
    }
  }

  void clear() { truncate(0); }

  void reserve(std::size_t count) {
    if (count > room_.capacity) {
      if constexpr (std::is_trivially_copyable_v<T>) {
        room_.grow(count, sizeof(T), alignof(T), nullptr);
      } else {
        room_.grow(count, sizeof(T), alignof(T), &move_items);
      }
    }
  }

  /// Keeps the order of the other items.
  template <std::predicate<const T&> Unwanted>
  void erase_if(const Unwanted& unwanted) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < room_.used; ++i) {
      if (!unwanted(data()[i]) && kept++ != i) {
        data()[kept - 1] = static_cast<T&&>(data()[i]);
      }
    }
    truncate(kept);
  }

  void swap(List& other) noexcept { room_.swap(other.room_); }

  bool operator==(const List& other) const {
    bool same = room_.used == other.room_.used;
    for (std::size_t i = 0; same && i < room_.used; ++i) {
      same = data()[i] == other.data()[i];
    }
    return same;
  }

 private:
  void truncate(std::size_t count) {
    if constexpr (std::is_trivially_destructible_v<T>) {
      room_.used = count < room_.used ? count : room_.used;
    } else {
      destroy_from(count);
    }
  }

  [[gnu::noinline]] void destroy_from(std::size_t count) {
    while (room_.used > count) {
      pop_back();
    }
  }

  /// Moving an item must not throw.
  static void move_items(void* from, void* to, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      T& item = static_cast<T*>(from)[i];
      ::new (static_cast<T*>(to) + i) T(static_cast<T&&>(item));
      item.~T();
    }
  }

  ListRoom room_;
};

}  // namespace vlbm::detail
