// Standard error: diagnostics, summaries and a line of progress.
#pragma once

#include "spa/Driver/Status.h"

#include <chrono>

namespace spa::driver {

class Console {
public:
  Console();

  /// Writes the diagnostics and then the summary.
  void show(const Status &status);
  /// Shows nothing in the first second of a run, or unless standard error is a terminal.
  void showProgress(std::string_view activity, std::uint64_t done);
  void clearProgress();

private:
  bool terminal;
  bool colour;
  bool progressShown = false;
  std::chrono::steady_clock::time_point nextProgress;
};

} // namespace spa::driver
