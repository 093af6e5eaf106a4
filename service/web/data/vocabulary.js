// What the page calls the importer's roles, statuses and options, and the fields of a test scheme.

export const ROLES = {
  time: "Time",
  status: "Status",
  count: "Count",
  cause: "Cause",
  "status+cause": "Status and cause",
  covariate: "Group or stress",
  id: "Asset tag",
  lower: "Earliest age",
  mode: "Most plausible age",
  upper: "Latest age",
  core_start: "Plausible from",
  core_end: "Plausible until",
  installed: "Date installed",
  last_seen_good: "Last seen good",
  failed: "Date failed",
  retired: "Date retired",
  date: "Date of the event",
  entry: "Observed from",
  removals: "Units withdrawn",
  unit: "Time unit",
  suspension_times: "Ages of running units",
  suspension_count: "Count of running units",
  "count+suspension_count": "Count of both lists",
  ignore: "Ignore",
};

export const STATUSES = {
  failed: "Failed",
  suspended: "Still running",
  left: "Failed before this time",
  installed: "Installed",
  ignored: "Leave the row out",
};

export const SCHEME_LABELS = {
  n: "Units on test",
  time_limit: "Time limit",
  removals: "Withdrawn at each failure",
};

export const SETTINGS = {
  unit: { label: "Unit of time" },
  as_of: { label: "Still running on", type: "date" },
  repeats: {
    label: "Each row is",
    choices: { renewals: "An event in an asset's history", independent: "A life of its own" },
  },
  missing_times: { label: "Rows without a time", choices: { skip: "Leave them out" } },
  blank_status: {
    label: "A blank status is",
    choices: { failed: "Failed", suspended: "Still running" },
  },
  decimal_mark: {
    label: "Decimal mark",
    choices: { point: "Point: 1,200.5", comma: "Comma: 1.200,5" },
  },
  date_order: {
    label: "Date order",
    choices: { dmy: "Day first", mdy: "Month first", ymd: "Year first" },
  },
  sheet: { label: "Sheet" },
  header_row: { label: "Header row" },
  skip_rows: { label: "Rows to leave out" },
  delimiter: {
    label: "Cells separated by",
    choices: {
      comma: "Commas",
      semicolon: "Semicolons",
      tab: "Tabs",
      pipe: "Bars",
      space: "Spaces",
    },
  },
  encoding: { label: "Text encoding" },
};
