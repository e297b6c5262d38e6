// Package formats holds temporal networks in memory and reads them from the
// files that people have: delimited text, Parquet, JSON Lines and workbooks,
// plain or in archives.
//
// No error from this package holds an ID.
package formats
