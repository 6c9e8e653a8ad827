#include "support/solvers.hpp"

namespace vlbm {

template class Relaxation<test::EulerWithScalars>;
VLBM_DETAIL_RATIO(, test::EulerWithScalars, 2);

}  // namespace vlbm
