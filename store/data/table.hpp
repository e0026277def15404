#pragma once

// For programs that include this header by its path in release 1.0.
#include "readers/table.hpp"
