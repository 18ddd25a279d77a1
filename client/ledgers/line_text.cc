#include "client/ledgers/line_text.h"

#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/output/json.h"
#include "google/protobuf/descriptor.h"

namespace nqueens {
namespace {

using google::protobuf::Message;
using Field = google::protobuf::FieldDescriptor;

// `index` is ignored unless the field is repeated.
std::string ValueText(const Message& message, const Field* field, int index) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
#define VALUE(Type)                                                           \
  (field->is_repeated() ? reflection.GetRepeated##Type(message, field, index) \
                        : reflection.Get##Type(message, field))
  switch (field->cpp_type()) {
    case Field::CPPTYPE_MESSAGE:
      return LineText(VALUE(Message));
    case Field::CPPTYPE_BOOL:
      return VALUE(Bool) ? "true" : "false";
    case Field::CPPTYPE_INT32:
      return absl::StrCat(VALUE(Int32));
    case Field::CPPTYPE_UINT32:
      return absl::StrCat(VALUE(UInt32));
    case Field::CPPTYPE_INT64:
      return absl::StrCat("\"", VALUE(Int64), "\"");
    case Field::CPPTYPE_UINT64:
      return absl::StrCat("\"", VALUE(UInt64), "\"");
    case Field::CPPTYPE_FLOAT:
      return JsonNumber(VALUE(Float));
    case Field::CPPTYPE_DOUBLE:
      return JsonNumber(VALUE(Double));
    case Field::CPPTYPE_ENUM: {
      const auto* const known = field->enum_type()->FindValueByNumber(VALUE(EnumValue));
      return known != nullptr ? absl::StrCat("\"", known->name(), "\"")
                              : absl::StrCat(VALUE(EnumValue));
    }
    case Field::CPPTYPE_STRING:
      return JsonText(field->type() == Field::TYPE_BYTES ? absl::Base64Escape(VALUE(String))
                                                         : VALUE(String));
  }
#undef VALUE
  return "null";
}

}  // namespace

std::string LineText(const Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<std::string> members;
  for (const bool is_of_oneof : {false, true}) {
    for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
      const Field* const field = message.GetDescriptor()->field(i);
      if ((field->containing_oneof() != nullptr) != is_of_oneof ||
          (field->has_presence() && !reflection.HasField(message, field))) {
        continue;
      }
      std::vector<std::string> values(field->is_repeated() ? reflection.FieldSize(message, field)
                                                           : 1);
      for (int at = 0; at < std::ssize(values); ++at) values[at] = ValueText(message, field, at);
      members.push_back(absl::StrCat(
          "\"", field->name(),
          "\":", field->is_repeated() ? "[" + absl::StrJoin(values, ",") + "]" : values[0]));
    }
  }
  return "{" + absl::StrJoin(members, ",") + "}";
}

}  // namespace nqueens
