kernel_sources += {
  'capi': files(
    'workspace.cpp',
  ),
}
