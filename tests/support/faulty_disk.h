#pragma once

#include <sqlite3.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <memory>
#include <mutex>
#include <random>
#include <string>
#include <vector>

namespace nqueens {

// A SQLite VFS in memory, which knows what has been synced, and fails when told to.
class FaultyDisk {
 public:
  enum class Fault : uint8_t { kPowerCut, kFull, kFailingSync };
  static constexpr char kName[] = "faulty";

  FaultyDisk() : vfs_(*sqlite3_vfs_find(nullptr)) {
    vfs_.zName = kName;
    vfs_.szOsFile = sizeof(Handle);
    vfs_.pAppData = this;
    vfs_.xOpen = Open;
    vfs_.xDelete = [](sqlite3_vfs* vfs, const char* name, int /*sync*/) {
      FaultyDisk& disk = Of(vfs);
      const std::lock_guard lock(disk.mutex_);
      if (disk.Strikes(Fault::kPowerCut)) return SQLITE_IOERR_DELETE;
      disk.files_.erase(name);
      return SQLITE_OK;
    };
    vfs_.xAccess = [](sqlite3_vfs* vfs, const char* name, int /*flags*/, int* exists) {
      const std::lock_guard lock(Of(vfs).mutex_);
      *exists = static_cast<int>(Of(vfs).files_.count(name));
      return SQLITE_OK;
    };
    sqlite3_vfs_register(&vfs_, 0);
  }
  FaultyDisk(const FaultyDisk&) = delete;
  FaultyDisk& operator=(const FaultyDisk&) = delete;
  ~FaultyDisk() { sqlite3_vfs_unregister(&vfs_); }

  // After so many operations that the fault could hit, all such fail.
  void FailAfter(Fault fault, int operations) {
    fault_ = fault;
    operations_left_ = operations;
  }

  // Restarts the machine with a sound disk. Each unsynced write is kept or not, by chance.
  void Reboot(std::mt19937& random) {
    operations_left_ = INT32_MAX;
    const bool keeps_some = random() % 2 == 0;
    for (auto& [name, file] : files_) {
      for (const auto& [offset, bytes] : std::exchange(file.unsynced, {})) {
        if (keeps_some && random() % 2 == 0) Put(file.synced, offset, bytes);
      }
      file.cached = file.synced;
    }
  }

 private:
  struct File {
    std::string cached;
    std::string synced;
    std::vector<std::pair<size_t, std::string>> unsynced;
  };

  struct Handle : sqlite3_file {
    FaultyDisk* disk;
    File* file;
  };

  static FaultyDisk& Of(sqlite3_vfs* vfs) { return *static_cast<FaultyDisk*>(vfs->pAppData); }

  static void Put(std::string& file, size_t offset, const std::string& bytes) {
    file.resize(std::max(file.size(), offset + bytes.size()));
    file.replace(offset, bytes.size(), bytes);
  }

  bool Strikes(Fault fault) {
    return (fault_ == fault || fault_ == Fault::kPowerCut) && operations_left_-- <= 0;
  }

  template <typename Body>
  static int With(sqlite3_file* file, Body body) {
    const Handle& handle = *static_cast<Handle*>(file);
    const std::lock_guard lock(handle.disk->mutex_);
    return body(*handle.disk, *handle.file);
  }

  static int Read(sqlite3_file* handle, void* out, int size, sqlite3_int64 offset) {
    return With(handle, [&](FaultyDisk& /*disk*/, File& file) {
      std::memset(out, 0, size);
      const bool is_whole =
          offset < std::ssize(file.cached) &&
          file.cached.copy(static_cast<char*>(out), size, offset) == static_cast<size_t>(size);
      return is_whole ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
    });
  }

  static int Write(sqlite3_file* handle, const void* data, int size, sqlite3_int64 offset) {
    return With(handle, [&](FaultyDisk& disk, File& file) {
      if (disk.Strikes(Fault::kFull)) return SQLITE_FULL;
      file.unsynced.emplace_back(offset, std::string(static_cast<const char*>(data), size));
      Put(file.cached, offset, file.unsynced.back().second);
      return SQLITE_OK;
    });
  }

  static int Truncate(sqlite3_file* handle, sqlite3_int64 size) {
    return With(handle, [&](FaultyDisk& disk, File& file) {
      if (disk.Strikes(Fault::kPowerCut)) return SQLITE_IOERR_TRUNCATE;
      file.cached.resize(size);
      return SQLITE_OK;
    });
  }

  static int Sync(sqlite3_file* handle, int /*flags*/) {
    return With(handle, [](FaultyDisk& disk, File& file) {
      if (disk.Strikes(Fault::kFailingSync)) return SQLITE_IOERR_FSYNC;
      file.synced = file.cached;
      file.unsynced.clear();
      return SQLITE_OK;
    });
  }

  static int Size(sqlite3_file* handle, sqlite3_int64* size) {
    return With(handle, [&](FaultyDisk& /*disk*/, File& file) {
      *size = std::ssize(file.cached);
      return SQLITE_OK;
    });
  }

  static int Open(sqlite3_vfs* vfs, const char* name, sqlite3_file* file, int flags, int* granted) {
    constexpr auto kSucceed = [](auto... /*arguments*/) { return SQLITE_OK; };
    static const sqlite3_io_methods methods = {
        1,
        kSucceed,
        Read,
        Write,
        Truncate,
        Sync,
        Size,
        kSucceed,
        kSucceed,
        [](sqlite3_file* /*file*/, int* is_locked) { return *is_locked = 0; },
        [](auto... /*arguments*/) { return SQLITE_NOTFOUND; },
        [](sqlite3_file* /*file*/) { return 512; },
        kSucceed};
    FaultyDisk& disk = Of(vfs);
    const std::lock_guard lock(disk.mutex_);
    *static_cast<Handle*>(file) = {{&methods}, &disk, &disk.files_[name == nullptr ? "" : name]};
    if (granted != nullptr) *granted = flags;
    return SQLITE_OK;
  }

  sqlite3_vfs vfs_;
  std::mutex mutex_;
  std::map<std::string, File> files_;
  Fault fault_ = Fault::kPowerCut;
  int operations_left_ = INT32_MAX;
};

}  // namespace nqueens
