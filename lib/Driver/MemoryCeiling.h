// Makes running out of memory an error that can be reported.
#pragma once

#include "spa/Support/Context.h"

#include <sys/resource.h>

namespace spa::driver {

/// While it lives, the process may allocate only as much as the machine and its control group had
/// free. An allocation then fails where the kernel would have granted it and killed the process.
class MemoryCeiling {
public:
  explicit MemoryCeiling(const Settings &settings);
  ~MemoryCeiling();
  MemoryCeiling(const MemoryCeiling &) = delete;
  MemoryCeiling &operator=(const MemoryCeiling &) = delete;

private:
  rlimit previous = {};
};

} // namespace spa::driver
