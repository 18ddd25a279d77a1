#include "server/database_copy.h"

#include <cstdlib>
#include <filesystem>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "disk/file.h"
#include "disk/home.h"
#include "kernels/base/status_macros.h"
#include "server/add_up.h"
#include "server/limits.h"
#include "server/store/side_files.h"

namespace nqueens {
namespace {

// The copy has no name once it is open, so nothing stays behind.
absl::StatusOr<std::unique_ptr<Store>> OpenCopyOf(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::file_size(path, error) == 0 || error)
    return absl::InvalidArgumentError(error ? error.message() : "it is empty");
  RETURN_IF_ERROR(RefuseForeignFile(path));
  std::string folder = ScratchFolder() + "/nqueens-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr)
    return absl::UnavailableError("there is no folder for a copy of it; set TMPDIR");
  const absl::Cleanup remove = [&] { fs::remove_all(folder, error); };
  const std::string copy = RealPath(folder) + "/copy";
  for (const char* suffix : {"", "-journal", "-wal"}) {
    fs::copy_file(RealPath(path) + suffix, copy + suffix, error);
    if (!error)
      fs::permissions(copy + suffix, fs::perms::owner_read | fs::perms::owner_write, error);
    if (error && error != std::errc::no_such_file_or_directory)
      return absl::UnavailableError(
          absl::StrCat("it cannot be copied to ", folder, ": ", error.message()));
  }
  absl::StatusOr<DatabaseFile> file = OpenDatabaseFile(copy);
  if (file.ok()) return std::make_unique<Store>(nullptr, *std::move(file));
  return absl::Status(file.status().code(),
                      absl::StrReplaceAll(file.status().message(), {{copy, path}}));
}

absl::StatusOr<std::unique_ptr<DatabaseCopy>> Named(
    const std::string& path, absl::StatusOr<std::unique_ptr<DatabaseCopy>> opened) {
  if (opened.ok()) return opened;
  return absl::Status(opened.status().code(), absl::StrCat("cannot read the database ", path, ": ",
                                                           opened.status().message()));
}

}  // namespace

absl::StatusOr<std::unique_ptr<DatabaseCopy>> DatabaseCopy::Open(const std::string& path,
                                                                 Tagger tag_of) {
  return Named(path, [&]() -> absl::StatusOr<std::unique_ptr<DatabaseCopy>> {
    ASSIGN_OR_RETURN(std::unique_ptr<Store> store, OpenCopyOf(path));
    ASSIGN_OR_RETURN(WorkTable work, LoadWork(*store));
    std::vector<CampaignRecord> records;
    for (const auto& [id, campaign] : work.campaigns()) records.push_back(campaign);
    auto copy = std::make_unique<DatabaseCopy>(std::move(store), std::move(work), tag_of);
    for (const CampaignRecord& record : records) {
      if (record.state == v1::CAMPAIGN_STATE_DONE)
        copy->scheduler_.NoteAddedUp(record, AddUpResults(*copy->store_, record));
      ASSIGN_OR_RETURN(copy->campaigns_.emplace_back(), copy->Get(record.id));
    }
    return copy;
  }());
}

absl::StatusOr<std::vector<v1::Worker>> DatabaseCopy::ListWorkers() const {
  ASSIGN_OR_RETURN(const v1::ListWorkersResponse page, scheduler_.ListWorkers({}));
  return std::vector(page.workers().begin(), page.workers().end());
}

absl::Status DatabaseCopy::VisitResults(
    CampaignId id, const std::function<absl::Status(const v1::Result&)>& visit) const {
  for (ResultId after = kNoResult;;) {
    ASSIGN_OR_RETURN(const std::vector<ResultRecord> results,
                     store_->ListResults(id, after, kMaxPageSize));
    if (results.empty()) return absl::OkStatus();
    for (const ResultRecord& result : results) RETURN_IF_ERROR(visit(scheduler_.View(result)));
    after = results.back().id;
  }
}

}  // namespace nqueens
