// The whole library, but for core/mpi.hpp.
#pragma once

#include "vlbm/amr/curvature_tagger.hpp"
#include "vlbm/amr/flux_tagger.hpp"
#include "vlbm/amr/merge.hpp"
#include "vlbm/amr/reconstruct.hpp"
#include "vlbm/amr/reflux.hpp"
#include "vlbm/amr/split.hpp"
#include "vlbm/lattice/collide.hpp"
#include "vlbm/lattice/curvature_sensor.hpp"
#include "vlbm/lattice/equilibrium.hpp"
#include "vlbm/lattice/flux_sensor.hpp"
#include "vlbm/level/stream.hpp"
#include "vlbm/physics/euler.hpp"
#include "vlbm/physics/gravity.hpp"
#include "vlbm/solver/solver.hpp"
#include "vlbm/version.hpp"
