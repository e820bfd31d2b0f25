kernel_sources += files(
  'arfima_fit.cpp',
  'autoregression.cpp',
  'css.cpp',
  'css_starts.cpp',
)
