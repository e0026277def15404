#pragma once

// The library's interface. It is installed, with the headers that it reaches, as
// <bundlesim/bundlesim.hpp>.

#include "applied/output.hpp"
#include "model/sample.hpp"
#include "reports/report.hpp"
#include "sim/catalog.hpp"
#include "sim/run.hpp"
#include "sim/shipped.hpp"
#include "store/data/cells.hpp"
#include "store/data/table.hpp"
