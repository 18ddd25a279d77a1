#include <unistd.h>

#include "client/commands/commands.h"
#include "client/remote/campaign_client.h"
#include "disk/new_file.h"
#include "kernels/base/status_macros.h"

namespace nqueens {

absl::Status RunBackup(const Options& options) {
  // SQLite would apply a stray log or journal to the copy.
  for (const std::string& name : {options.file, options.file + "-wal", options.file + "-journal"}) {
    if (access(name.c_str(), F_OK) != 0) continue;
    return absl::InvalidArgumentError(name + " exists, and is left alone; name a new file");
  }
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  ASSIGN_OR_RETURN(const std::unique_ptr<NewFile> copy, NewFile::Begin(options.file, 0600));
  RETURN_IF_ERROR(client.Backup([&](const std::string& bytes) { return copy->Append(bytes); }));
  return copy->Commit();
}

}  // namespace nqueens
