# A folder may include only from those above it. tools/check_includes.py reads this list.
folders = [
  'simd',
  'runtime',
  'numerics',
  'series',
  'fft',
  'spectral',
  'simulate',
  'variance',
  'distributions',
  'estimators',
  'arma',
  'inference',
  'comparison',
  'diagnostics',
  'hurst',
  'multivariate',
  'forecast',
  'realized',
  'capi',
]

kernel_sources = []
foreach folder : folders
  subdir(folder)
endforeach
