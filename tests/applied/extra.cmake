# A new estimator is followed from a study to its report too.
target_link_libraries(test_applied PRIVATE bundlesim::sim)
