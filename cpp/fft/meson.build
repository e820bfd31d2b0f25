kernel_sources += files(
  'lane_fft.cpp',
  'real_dft.cpp',
  'row_fft.cpp',
)
