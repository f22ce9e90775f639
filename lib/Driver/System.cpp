// What the command line asks of the operating system: stack, memory and signals.
#include "System.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>

#include <pthread.h>

namespace spa {
namespace {

// A signal handler can reach nothing but globals.
std::atomic<bool> signalPending = false;
std::atomic<int> pendingSignalNumber = 0;

void deferSignal(int number) {
  pendingSignalNumber = number;
  signalPending = true;
}

constexpr std::uint64_t kilobyte = 1024;
constexpr std::uint64_t megabyte = kilobyte * kilobyte;

/// For the parsers, and for every recursive walk.
std::size_t mainStackBytes(const Limits &limits) {
  return 48 * megabyte + 16 * kilobyte * limits.nesting;
}

/// Workers only evaluate expressions.
std::size_t workerStackBytes(const Limits &limits) {
  return 4 * megabyte + 4 * kilobyte * limits.nesting;
}

/// The number after the word `key` in a file of the kernel, or the first one if `key` is empty.
std::optional<std::uint64_t> kernelNumber(const std::filesystem::path &file,
                                          std::string_view key = {}) {
  std::ifstream in(file);
  for (std::string word; word != key && in >> word;) {
  }
  std::uint64_t number = 0;
  return in >> number ? std::optional(number) : std::nullopt;
}

/// The least room under the limits of this process's control group and of those above it.
std::uint64_t controlGroupRoom() {
  const std::filesystem::path root = "/sys/fs/cgroup";
  std::uint64_t room = std::numeric_limits<std::uint64_t>::max();
  const auto heed = [&](const std::filesystem::path &group, const char *limitFile,
                        const char *usedKey) {
    if (const auto limit = kernelNumber(group / limitFile)) {
      const std::uint64_t used = kernelNumber(group / "memory.stat", usedKey).value_or(0);
      room = std::min(room, *limit - std::min(*limit, used));
    }
  };
  heed(root / "memory", "memory.limit_in_bytes", "total_rss");
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::"))
      continue;
    std::filesystem::path group = root;
    heed(group, "memory.max", "anon");
    for (const auto &part : std::filesystem::path(line.substr(3)).relative_path())
      heed(group /= part, "memory.max", "anon");
  }
  return room;
}

} // namespace

void runOnLargeStacks(const Limits &limits, const std::function<void()> &body) {
  const tbb::global_control workers(tbb::global_control::thread_stack_size,
                                    workerStackBytes(limits));
  std::function<void()> task = body;
  const auto start = [](void *argument) -> void * {
    (*static_cast<std::function<void()> *>(argument))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, mainStackBytes(limits));
  pthread_t thread{};
  const int failure = pthread_create(&thread, &attributes, start, &task);
  pthread_attr_destroy(&attributes);
  if (failure != 0)
    throw Error(Outcome::LimitReached, "out of memory for the stack that --max-nesting asks for");
  pthread_join(thread, nullptr);
}

MemoryCeiling::MemoryCeiling(const Settings &settings) {
  getrlimit(RLIMIT_DATA, &previous);
  const auto available = kernelNumber("/proc/meminfo", "MemAvailable:");
  const auto mapped = kernelNumber("/proc/self/status", "VmData:");
  if (!available || !mapped)
    return;
  const std::uint64_t swap = kernelNumber("/proc/meminfo", "SwapFree:").value_or(0);
  const std::uint64_t room = std::min((*available + swap) * kilobyte, controlGroupRoom());
  // Stacks count against the limit, though they are hardly touched.
  const std::uint64_t stacks = workerStackBytes(settings.limits) *
                               static_cast<std::uint64_t>(tbb::info::default_concurrency());
  // A twentieth stays for page tables, code and other processes.
  const rlim_t ceiling = *mapped * kilobyte + stacks + room - room / 20;
  const rlimit lowered{std::min(previous.rlim_cur, ceiling), previous.rlim_max};
  setrlimit(RLIMIT_DATA, &lowered);
}

MemoryCeiling::~MemoryCeiling() { setrlimit(RLIMIT_DATA, &previous); }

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

} // namespace spa
