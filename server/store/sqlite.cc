#include "server/store/sqlite.h"

#include <sqlite3.h>

#include <cstring>

#include "absl/cleanup/cleanup.h"
#include "absl/debugging/leak_check.h"
#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

struct Binder {
  int operator()(std::nullptr_t) const { return sqlite3_bind_null(statement, index); }
  int operator()(int64_t value) const { return sqlite3_bind_int64(statement, index, value); }
  int operator()(double value) const { return sqlite3_bind_double(statement, index, value); }
  // A null pointer would bind NULL, so empty values point at a literal.
  int operator()(std::string_view text) const {
    return sqlite3_bind_text64(statement, index, text.empty() ? "" : text.data(), text.size(),
                               nullptr, SQLITE_UTF8);
  }
  int operator()(Blob blob) const {
    return sqlite3_bind_blob64(statement, index, blob.bytes.empty() ? "" : blob.bytes.data(),
                               blob.bytes.size(), nullptr);
  }

  sqlite3_stmt* statement;
  int index;
};

}  // namespace

int64_t SqlRow::Integer(int column) const { return sqlite3_column_int64(statement_, column); }

double SqlRow::Real(int column) const { return sqlite3_column_double(statement_, column); }

std::string SqlRow::Bytes(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return bytes == nullptr ? "" : std::string(bytes, sqlite3_column_bytes(statement_, column));
}

void Sqlite::Closer::operator()(sqlite3* handle) const { sqlite3_close_v2(handle); }

void Sqlite::Closer::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

absl::StatusOr<Sqlite> Sqlite::Open(const std::string& path, const std::string& vfs) {
  sqlite3* handle = nullptr;
  const int code =
      sqlite3_open_v2(path.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE,
                      vfs.empty() ? nullptr : vfs.c_str());
  Sqlite database;
  database.handle_.reset(handle);
  if (code != SQLITE_OK) return database.Error(code);
  return database;
}

absl::Status Sqlite::Run(std::string_view sql, std::initializer_list<SqlValue> values,
                         const RowVisitor& visit) {
  auto& prepared = statements_[absl::string_view(sql.data(), sql.size())];
  if (!prepared) {
    sqlite3_stmt* fresh = nullptr;
    const int code = sqlite3_prepare_v2(handle_.get(), sql.data(), static_cast<int>(sql.size()),
                                        &fresh, nullptr);
    if (code != SQLITE_OK) return Error(code);
    prepared.reset(fresh);
  }
  sqlite3_stmt* const statement = prepared.get();
  const absl::Cleanup reset = [statement] { sqlite3_reset(statement); };
  int index = 0;
  for (const SqlValue& value : values) {
    const int code = std::visit(Binder{statement, ++index}, value);
    if (code != SQLITE_OK) return Error(code);
  }
  int code = sqlite3_step(statement);
  for (; code == SQLITE_ROW; code = sqlite3_step(statement)) {
    if (visit) RETURN_IF_ERROR(visit(SqlRow(statement)));
  }
  return code == SQLITE_DONE ? absl::OkStatus() : Error(code);
}

absl::Status Sqlite::RunScript(const std::string& sql) {
  const int code = sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr);
  return code == SQLITE_OK ? absl::OkStatus() : Error(code);
}

absl::StatusOr<int64_t> Sqlite::Integer(std::string_view sql,
                                        std::initializer_list<SqlValue> values) {
  int64_t value = 0;
  RETURN_IF_ERROR(Run(sql, values, [&](const SqlRow& row) {
    value = row.Integer(0);
    return absl::OkStatus();
  }));
  return value;
}

absl::Status Sqlite::InTransaction(const std::function<absl::Status()>& body) {
  RETURN_IF_ERROR(Run("BEGIN IMMEDIATE"));
  absl::Status status = body();
  if (status.ok()) status = Run("COMMIT");
  // After some errors SQLite has rolled back already.
  if (sqlite3_get_autocommit(handle_.get()) == 0) Run("ROLLBACK").IgnoreError();
  return status;
}

absl::Status Sqlite::CopyTo(Sqlite& copy, const std::function<void()>& pause) {
  constexpr int kPagesPerStep = 1024;
  sqlite3_backup* const backup =
      sqlite3_backup_init(copy.handle_.get(), "main", handle_.get(), "main");
  if (backup == nullptr) return copy.Error(SQLITE_ERROR);
  int code = SQLITE_OK;
  while ((code = sqlite3_backup_step(backup, kPagesPerStep)) == SQLITE_OK) pause();
  sqlite3_backup_finish(backup);
  return code == SQLITE_DONE ? absl::OkStatus() : absl::InternalError(sqlite3_errstr(code));
}

bool Sqlite::IsReadOnly() const { return sqlite3_db_readonly(handle_.get(), "main") == 1; }

void Sqlite::ForbidCheckpoints() {
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  sqlite3_wal_autocheckpoint(handle_.get(), 0);
}

void Sqlite::Abandon() { absl::IgnoreLeak(handle_.release()); }

absl::Status Sqlite::Error(int code) const {
  const std::string message = sqlite3_errmsg(handle_.get());
  switch (code & 0xFF) {
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
      return absl::AbortedError("another process has it open; stop that one first");
    case SQLITE_CANTOPEN: {
      const int cause = sqlite3_system_errno(handle_.get());
      return absl::InvalidArgumentError(cause == 0 ? message : std::strerror(cause));
    }
    case SQLITE_READONLY:
      return absl::InvalidArgumentError("it, or its folder, is not writable");
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      return absl::DataLossError(absl::StrCat("it is damaged (", message, "); restore a backup"));
    default:
      return absl::InternalError(message);
  }
}

}  // namespace nqueens
