project(
  'lmcore',
  ['c', 'cpp', 'cython'],
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.3',
  default_options: [
    'cpp_std=c++17',
    'buildtype=release',
    'warning_level=2',
    # Parsing the headers once per target, not once per file, more than halves the build time.
    'unity=on',
    'unity_size=64',
  ],
)

py = import('python').find_installation(pure: false)
compiler = meson.get_compiler('cpp')
if compiler.get_argument_syntax() != 'gcc'
  error('lmcore needs the vector extensions of GCC or Clang; set CXX to one of them.')
endif
headers = include_directories('cpp', 'lmcore/include')
dependencies = [dependency('pybind11'), dependency('threads')]

kernel_sources = files(
  'cpp/analysis.cpp',
  'cpp/arfima_filter.cpp',
  'cpp/arfima_fit.cpp',
  'cpp/arma_score.cpp',
  'cpp/array_source.cpp',
  'cpp/autocovariance.cpp',
  'cpp/autocovariance_models.cpp',
  'cpp/autoregression.cpp',
  'cpp/bartlett.cpp',
  'cpp/breaks.cpp',
  'cpp/cache.cpp',
  'cpp/centred.cpp',
  'cpp/circulant.cpp',
  'cpp/contaminated_whittle.cpp',
  'cpp/css.cpp',
  'cpp/css_starts.cpp',
  'cpp/estimator.cpp',
  'cpp/ets.cpp',
  'cpp/ets_likelihood.cpp',
  'cpp/exact_whittle.cpp',
  'cpp/exponential_sum.cpp',
  'cpp/flat_model.cpp',
  'cpp/forecast_pairs.cpp',
  'cpp/forecaster.cpp',
  'cpp/fracdiff.cpp',
  'cpp/fractional_dft.cpp',
  'cpp/fractional_family.cpp',
  'cpp/har.cpp',
  'cpp/heteroskedasticity.cpp',
  'cpp/lag_window.cpp',
  'cpp/lane_estimators.cpp',
  'cpp/lane_fft.cpp',
  'cpp/layout.cpp',
  'cpp/linear_models.cpp',
  'cpp/lm_tests.cpp',
  'cpp/local_whittle.cpp',
  'cpp/long_run_variance.cpp',
  'cpp/loss.cpp',
  'cpp/mean_estimate.cpp',
  'cpp/minimise.cpp',
  'cpp/parallel.cpp',
  'cpp/parametric_whittle.cpp',
  'cpp/periodogram.cpp',
  'cpp/power_law.cpp',
  'cpp/power_sums.cpp',
  'cpp/prewhitening.cpp',
  'cpp/processes.cpp',
  'cpp/qu_test.cpp',
  'cpp/quadratic_form.cpp',
  'cpp/random.cpp',
  'cpp/ratio_tail.cpp',
  'cpp/real_dft.cpp',
  'cpp/realized.cpp',
  'cpp/row_fft.cpp',
  'cpp/series_task.cpp',
  'cpp/source.cpp',
  'cpp/spectral_model.cpp',
  'cpp/tail_table.cpp',
  'cpp/tapered_periodogram.cpp',
  'cpp/time_varying.cpp',
  'cpp/whittle_family.cpp',
  'cpp/wild_bootstrap.cpp',
  'cpp/workspace.cpp',
  'cpp/ziggurat.cpp',
)
binding_sources = files(
  'src/c_api.cpp',
  'src/diagnostics.cpp',
  'src/distributions.cpp',
  'src/estimators.cpp',
  'src/forecasts.cpp',
  'src/module.cpp',
  'src/sources.cpp',
  'src/statistics.cpp',
)

instruction_sets = {'baseline': ['-DLMCORE_LANES=2']}
if host_machine.cpu_family() == 'x86_64'
  avx2 = ['-mavx2', '-mfma']
  instruction_sets += {
    'avx2': avx2 + ['-DLMCORE_LANES=4'],
    'avx512': avx2 + ['-mavx512f', '-mavx512dq', '-mavx512vl', '-DLMCORE_LANES=8'],
  }
  if get_option('wide_lanes')
    instruction_sets += {'wide': avx2 + ['-DLMCORE_LANES=8', '-Wno-psabi']}
  endif
endif

foreach name, flags : instruction_sets
  if name != 'baseline' and not get_option('simd')
    continue
  endif
  flags += ['-ffp-contract=fast', '-fno-math-errno']
  kernels = static_library(
    'kernels_' + name,
    kernel_sources,
    include_directories: headers,
    cpp_args: flags,
    gnu_symbol_visibility: 'inlineshidden',
    pic: true,
  )
  py.extension_module(
    '_kernels_' + name,
    binding_sources,
    cpp_args: flags + [
      '-DLMCORE_MODULE=_kernels_' + name,
      '-DLMCORE_VERSION="@0@"'.format(meson.project_version()),
      '-DLMCORE_COMPILER="@0@ @1@"'.format(compiler.get_id(), compiler.version()),
    ],
    # Nothing in the bindings is hot, and they take twice as long to compile at full optimisation.
    override_options: ['optimization=1'],
    include_directories: headers,
    link_with: kernels,
    dependencies: dependencies,
    install: true,
    subdir: 'lmcore',
  )
endforeach

py.extension_module(
  'cython_api',
  'src/cython_api.pyx',
  # Under this name, Cython finds the declarations in lmcore/cython_api.pxd.
  cython_args: ['--module-name', 'lmcore.cython_api', '-I', meson.project_source_root()],
  include_directories: headers,
  override_options: ['unity=off', 'optimization=2'],
  install: true,
  subdir: 'lmcore',
)

caches = ['__pycache__']
foreach package : [
  '_cli', '_diagnostics', '_estimators', '_fixed_b', '_forecast', '_montecarlo', '_plot',
  '_realized', '_replicate',
]
  caches += package / '__pycache__'
endforeach
install_subdir(
  'lmcore',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: caches,
)
