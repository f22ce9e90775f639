// What one run is given: its settings and limits, and where its warnings and progress go.
#pragma once

#include "spa/Support/Diagnostic.h"
#include "spa/Support/Limits.h"

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace spa {

/// Whether a transition from a flat state to itself counts as part of the flat system.
enum class FlatSelfloops { Keep, Ignore };

struct Settings {
  double tolerance = 1e-6; ///< The largest allowed |achieved - wanted| / wanted.
  bool bestFit = false;
  FlatSelfloops flatSelfloops = FlatSelfloops::Keep;
  double timeLimit = 60; ///< Seconds of searching.
  unsigned threads = 0;  ///< 0 means all cores.
  Limits limits = {};
};

/// Runs that have contexts of their own share nothing, and may be on different threads.
struct Context {
  Settings settings = {};
  std::vector<Diagnostic> warnings = {};
  /// Told what is going on and how many items are done, on the thread that started the run.
  std::function<void(std::string_view activity, std::uint64_t done)> onProgress = {};
  /// Set the flag from any thread, or from a signal handler, to stop the run.
  const std::atomic<bool> *interrupt = nullptr;

  void warn(std::string message, Location location = {});
  /// Long loops call this many times a second. Throws `Outcome::Interrupted` if asked to stop.
  void progress(std::string_view activity, std::uint64_t done) const;
};

} // namespace spa
