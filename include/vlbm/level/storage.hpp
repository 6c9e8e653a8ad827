// A path that programs written for 0.1.0 may include.
#pragma once

#include "vlbm/vlbm.hpp"
