// Makes running out of memory an error that can be reported.
#include "MemoryCeiling.h"

#include "Stacks.h"

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>

namespace spa::driver {
namespace {

constexpr std::uint64_t kilobyte = 1024;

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

MemoryCeiling::MemoryCeiling(const Settings &settings) {
  getrlimit(RLIMIT_DATA, &previous);
  const auto available = kernelNumber("/proc/meminfo", "MemAvailable:");
  const auto mapped = kernelNumber("/proc/self/status", "VmData:");
  if (!available || !mapped)
    return;
  const std::uint64_t swap = kernelNumber("/proc/meminfo", "SwapFree:").value_or(0);
  const std::uint64_t room = std::min((*available + swap) * kilobyte, controlGroupRoom());
  // Stacks count against the limit, though they are hardly touched.
  const std::uint64_t stacks = allWorkerStackBytes(settings.limits);
  // A twentieth stays for page tables, code and other processes.
  const rlim_t ceiling = *mapped * kilobyte + stacks + room - room / 20;
  const rlimit lowered{std::min(previous.rlim_cur, ceiling), previous.rlim_max};
  setrlimit(RLIMIT_DATA, &lowered);
}

MemoryCeiling::~MemoryCeiling() { setrlimit(RLIMIT_DATA, &previous); }

} // namespace spa::driver
