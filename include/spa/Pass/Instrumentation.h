// The instrumentations behind --print-after and --time-passes.
#pragma once

#include "spa/Pass/Pass.h"

#include <chrono>
#include <cstdint>
#include <iosfwd>

namespace spa {

/// Writes a banner and the JSON document after passes.
class PassPrinter final : public PassInstrumentation {
public:
  /// Prints after each of `passes`, or after every pass if that is empty.
  explicit PassPrinter(std::ostream &out, std::vector<std::string> passes = {})
      : out(out), passes(std::move(passes)) {}

  void beforePass(std::string_view name) override;
  void afterPass(std::string_view name, const std::function<Module()> &snapshot) override;
  void afterFailure(std::string_view name) override;

private:
  std::ostream &out;
  std::vector<std::string> passes;
  std::vector<std::string> running;
};

/// Measures wall time. Runs of one pass inside the same outer pass are added up.
class PassTimer final : public PassInstrumentation {
public:
  void beforePass(std::string_view name) override;
  void afterPass(std::string_view name, const std::function<Module()> &snapshot) override;
  void afterFailure(std::string_view name) override;

  /// Ends the run that the latest open `beforePass` began.
  void stop();
  /// A table in the order of first runs, with inner passes indented.
  std::string report() const;

private:
  using Clock = std::chrono::steady_clock;
  struct Timing {
    std::string name = {};
    std::uint64_t runs = 0;
    Clock::time_point start = {};
    std::chrono::duration<double> total = {};
    std::size_t outer = 0;
    std::vector<std::size_t> inner = {};
  };

  void reportInner(const Timing &outer, std::size_t depth, std::string &text) const;

  std::vector<Timing> timings = {{.start = Clock::now()}}; ///< The first is the whole run.
  std::size_t current = 0;
};

} // namespace spa
