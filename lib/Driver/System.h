// What the command line asks of the operating system: stack, memory and signals.
#pragma once

#include "spa/Support/Context.h"

#include <atomic>
#include <csignal>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include <sys/resource.h>

namespace spa {

/// Runs `body`, which must not throw, with stacks that hold the deepest nesting that `limits`
/// allows, on its own thread and on the workers. Throws if there is no room for that.
void runOnLargeStacks(const Limits &limits, const std::function<void()> &body);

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

/// While it lives, a first Ctrl-C, SIGTERM or SIGHUP only sets `flag()`, so that a temporary file
/// can be removed. The destructor then raises the signal again.
class DeferredSignals {
public:
  DeferredSignals();
  ~DeferredSignals();
  DeferredSignals(const DeferredSignals &) = delete;
  DeferredSignals &operator=(const DeferredSignals &) = delete;

  static const std::atomic<bool> &flag();

private:
  std::vector<std::pair<int, struct sigaction>> previous;
};

} // namespace spa
