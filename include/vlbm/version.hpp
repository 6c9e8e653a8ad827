// The library's version, as macros so that a host can test it with #if. CMake reads it from here.
#pragma once

#define VLBM_VERSION_MAJOR 0
#define VLBM_VERSION_MINOR 2
#define VLBM_VERSION_PATCH 0
