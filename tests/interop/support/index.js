// All that an interop test needs; README.md lists it.
module.exports = {
  ...require("./files"),
  ...require("./program"),
  ...require("./engine"),
  ...require("./judge"),
  ...require("./maps"),
  ...require("./browser"),
  ...require("./viewer"),
};
