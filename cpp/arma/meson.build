kernel_sources += files(
  'arfima_fit.cpp',
  'arfima_model.cpp',
  'arfima_regression.cpp',
  'autoregression.cpp',
  'css.cpp',
  'css_search.cpp',
  'css_starts.cpp',
  'exact_fit.cpp',
  'whitening.cpp',
)
