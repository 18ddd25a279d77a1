// A thin owner of SQLite handles. Values only ever reach SQL as bound parameters.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <variant>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"

struct sqlite3;
struct sqlite3_stmt;

namespace nqueens {

struct Blob {
  std::string_view bytes;
};

using SqlValue = std::variant<std::nullptr_t, int64_t, double, std::string_view, Blob>;

// The current row of a query.
class SqlRow {
 public:
  explicit SqlRow(sqlite3_stmt* statement) : statement_(statement) {}

  int64_t Integer(int column) const;
  double Real(int column) const;
  std::string Bytes(int column) const;

 private:
  sqlite3_stmt* statement_;
};

// One connection, for one thread at a time.
class Sqlite {
 public:
  using RowVisitor = std::function<absl::Status(const SqlRow&)>;

  // Creates the file if need be. An empty `vfs` is the system's.
  static absl::StatusOr<Sqlite> Open(const std::string& path, const std::string& vfs = "");

  // Runs one statement, which stays prepared.
  absl::Status Run(std::string_view sql, std::initializer_list<SqlValue> values = {},
                   const RowVisitor& visit = nullptr);
  absl::Status RunScript(const std::string& sql);

  // The first column of the last row; 0 if there is none.
  absl::StatusOr<int64_t> Integer(std::string_view sql,
                                  std::initializer_list<SqlValue> values = {});

  // Commits only if `body` succeeds.
  absl::Status InTransaction(const std::function<absl::Status()>& body);

  // Copies a few pages at a time. During each `pause` this connection may be used, and what it
  // writes reaches the copy too.
  absl::Status CopyTo(Sqlite& copy, const std::function<void()>& pause);

  bool IsReadOnly() const;
  // From now on a write-ahead log is folded into the main file only by a change of journal mode.
  void ForbidCheckpoints();
  // Never closes the file, since that would delete the journal of whoever has taken it over.
  void Abandon();

 private:
  struct Closer {
    void operator()(sqlite3* handle) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  Sqlite() = default;
  absl::Status Error(int code) const;

  std::unique_ptr<sqlite3, Closer> handle_;
  absl::flat_hash_map<std::string, std::unique_ptr<sqlite3_stmt, Closer>> statements_;
};

}  // namespace nqueens
