# Each case of a property writes and syncs a results file.
set_tests_properties(sim PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1 max_success=30")
