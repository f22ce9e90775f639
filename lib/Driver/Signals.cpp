// Holds signals back while a file is being written.
#include "Signals.h"

#include <atomic>

namespace spa::driver {
namespace {

// A signal handler can reach nothing but globals.
std::atomic<bool> signalPending = false;
std::atomic<int> pendingSignalNumber = 0;

void deferSignal(int number) {
  pendingSignalNumber = number;
  signalPending = true;
}

} // namespace

DeferredSignals::DeferredSignals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGXFSZ}) {
    struct sigaction old = {};
    sigaction(number, nullptr, &old);
    if (old.sa_handler == SIG_IGN)
      continue;
    // With SIGXFSZ ignored, a write past `ulimit -f` fails like one to a full disk.
    struct sigaction action = {};
    action.sa_handler = number == SIGXFSZ ? SIG_IGN : deferSignal;
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    sigaction(number, &action, nullptr);
    previous.emplace_back(number, old);
  }
}

DeferredSignals::~DeferredSignals() {
  for (const auto &[number, action] : previous)
    sigaction(number, &action, nullptr);
  if (signalPending.exchange(false))
    std::raise(pendingSignalNumber);
}

const std::atomic<bool> &DeferredSignals::flag() { return signalPending; }

} // namespace spa::driver
