// Views and copies between a Vec and Eigen's vectors, through which hosts exchange fields.
#pragma once

#include <Eigen/Core>

#include "vlbm/core/vector.hpp"

namespace vlbm {

/// Gives the same numbers as an Eigen vector, for use in its expressions. It is valid as long as
/// `v` is.
template <detail::Arithmetic T, int N>
Eigen::Map<Eigen::Matrix<T, N, 1>> as_eigen(Vec<T, N>& v) {
  return Eigen::Map<Eigen::Matrix<T, N, 1>>(v.elements.data());
}

template <detail::Arithmetic T, int N>
Eigen::Map<const Eigen::Matrix<T, N, 1>> as_eigen(const Vec<T, N>& v) {
  return Eigen::Map<const Eigen::Matrix<T, N, 1>>(v.elements.data());
}

/// Makes a Vec from any of Eigen's vectors or expressions of a fixed size.
template <class Derived>
requires(Derived::SizeAtCompileTime > 0) auto from_eigen(const Eigen::DenseBase<Derived>& other) {
  Vec<typename Derived::Scalar, Derived::SizeAtCompileTime> v{};
  return v = other;
}

}  // namespace vlbm
