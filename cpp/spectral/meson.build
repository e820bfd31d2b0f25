kernel_sources += files(
  'autocovariance.cpp',
  'cosine_bands.cpp',
  'fracdiff.cpp',
  'fractional_dft.cpp',
  'fractional_family.cpp',
  'fractional_recursions.cpp',
  'periodogram.cpp',
  'tapered_periodogram.cpp',
  'windows.cpp',
)
