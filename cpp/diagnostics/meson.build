kernel_sources += files(
  'arma_score.cpp',
  'breaks.cpp',
  'heteroskedasticity.cpp',
  'lm_tests.cpp',
  'prewhitening.cpp',
  'qu_test.cpp',
  'time_varying.cpp',
  'wild_bootstrap.cpp',
)
