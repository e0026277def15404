#pragma once

// The public headers, installed as <bundlesim/bundlesim.hpp>. docs/library.md describes them.

#include "applied/output.hpp"
#include "model/sample.hpp"
#include "reports/report.hpp"
#include "sim/catalog.hpp"
#include "sim/run.hpp"
#include "sim/shipped.hpp"
#include "store/data/cells.hpp"
#include "store/data/table.hpp"
