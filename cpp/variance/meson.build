kernel_sources += {
  'variance': files(
    'bartlett.cpp',
    'lag_window.cpp',
    'long_run_variance.cpp',
  ),
}
