kernel_sources += files(
  'autocovariance.cpp',
  'fracdiff.cpp',
  'fractional_dft.cpp',
  'fractional_family.cpp',
  'periodogram.cpp',
  'tapered_periodogram.cpp',
  'windows.cpp',
)
