kernel_sources += files(
  'workspace.cpp',
)
