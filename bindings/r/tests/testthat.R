library(testthat)
library(bundlesim)

test_check("bundlesim")
