kernel_sources += {
  'fft': files(
    'lane_fft.cpp',
    'real_dft.cpp',
    'row_fft.cpp',
  ),
}
