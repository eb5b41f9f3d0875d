version: v2
lint:
  use: [STANDARD, COMMENT_SERVICE, COMMENT_RPC]
  ignore_only:
    # What is stored carries its format version in each record, not in a package name.
    PACKAGE_VERSION_SUFFIX: [kaisho/internal]
breaking:
  use: [FILE]
