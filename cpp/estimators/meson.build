kernel_sources += files(
  'contaminated_whittle.cpp',
  'estimator.cpp',
  'exact_whittle.cpp',
  'lane_estimators.cpp',
  'local_whittle.cpp',
  'mean_estimate.cpp',
  'parametric_whittle.cpp',
  'spectral_model.cpp',
  'trimmed_gph.cpp',
  'whittle_family.cpp',
)
