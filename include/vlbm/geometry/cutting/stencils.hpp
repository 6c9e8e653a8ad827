// Gradients of merged cells, by least squares over their neighbours.
#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <span>

#include "vlbm/core/eigen.hpp"
#include "vlbm/geometry/cutting/cut_mesh.hpp"

namespace vlbm::detail {

/// Fills in the weights, whose first component comes as the open area towards the point. Along a
/// direction in which there is hardly a neighbour, as across a narrow channel, the slope is small.
template <int D>
void fit_gradient(std::span<StencilPoint<D>> points) {
  using Matrix = Eigen::Matrix<double, D, D>;
  Matrix moments = Matrix::Zero();
  for (StencilPoint<D>& point : points) {
    point.weight = std::sqrt(std::min(1.0, point.weight[0])) /
                   std::max(0.25, dot(point.offset, point.offset)) * point.offset;
    moments += as_eigen(point.weight) * as_eigen(point.offset).transpose();
  }
  const double mean = moments.trace() / D;
  if (moments.determinant() <= 0.05 * std::pow(mean, D)) {
    moments += (0.1 * mean + 1e-100) * Matrix::Identity();
  }
  const Matrix inverse = moments.inverse();
  for (StencilPoint<D>& point : points) {
    point.weight = inverse * as_eigen(point.weight);
  }
}

}  // namespace vlbm::detail
