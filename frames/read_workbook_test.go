package frames_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/econb/econb/frames"
	"github.com/econb/econb/internal/testenv"
)

type sheet struct {
	name string
	rows [][]any
}

// workbook returns an .xlsx file, after adjust has had its say.
func workbook(adjust func(*excelize.File), sheets ...sheet) string {
	book := excelize.NewFile()
	must(0, book.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets {
		must(book.NewSheet(s.name))
		for i, row := range s.rows {
			must(0, book.SetSheetRow(s.name, fmt.Sprintf("A%d", i+1), &row))
		}
	}
	if adjust != nil {
		adjust(book)
	}
	return must(book.WriteToBuffer()).String()
}

func formatCells(book *excelize.File, from, to, format string) {
	must(0, book.SetCellStyle("Data", from, to, must(book.NewStyle(&excelize.Style{CustomNumFmt: &format}))))
}

func TestWorkbookGivesItsFirstSheetOfData(t *testing.T) {
	file := workbook(func(book *excelize.File) { must(0, book.SetCellDefault("Monthly", "B2", "0.33333333333333331")) },
		sheet{"Notes", [][]any{{"About these data"}, {"Updated", "2024-01-31"}, {"Series", 2}}},
		sheet{"Monthly", [][]any{{"yyyymm", "x"}, {187101}, {187102, "NaN"}}},
		sheet{"Quarterly", [][]any{{"yyyyq", "x"}, {18711, 1}, {18712, 2}}},
		sheet{"Survey", [][]any{{"YEAR", "QUARTER", "CPI10"}, {1968, 4, "#N/A"}, {1969, 1, 4}}})
	f := must(readText(file))
	checkContains(t, tidy(f), "1871-01-01,0.3333333333333333\n1871-02-01,\n")
	checkContains(t, f.Remarks()[0], `Read the sheet "Monthly"`, `"Notes", "Quarterly", "Survey"`)
	checkContains(t, tidy(must(readText(file, frames.Sheet("quarterly")))), "1871-04-01,2\n")
	checkContains(t, tidy(must(readText(file, frames.Sheet("Survey")))), "date,CPI10\n1968-10-01,\n1969-01-01,4\n")
	testenv.WantError(t, errorOf(readText(file, frames.Sheet("Quaterly"))), `did you mean "Quarterly"`)
}

func TestAMistakeInASheetIsNotPassedOverForTheNext(t *testing.T) {
	file := workbook(nil,
		sheet{"First", [][]any{{"date", "x"}, {1966, 1}, {}, {1967, "one"}}},
		sheet{"Second", [][]any{{"date", "x"}, {1966, 1}, {1967, 2}}})
	testenv.WantError(t, errorOf(readText(file)), `file.csv, sheet "First", row 4, column "x"`)
}

func TestDateCellsAreReadWhateverTheirFormat(t *testing.T) {
	for _, format := range []string{"mmm-yy", "d/m/yyyy", "yyyy", "yyyymm", "d-mmm", "yyyy-mm-dd hh:mm", `yyyy"Q"`, `"FY"yyyy`} {
		for _, from1904 := range []bool{false, true} {
			rows := [][]any{{"when", "x"}, {1827, 0.05}, {1858, 0.06}}
			if !from1904 {
				rows[1][0], rows[2][0] = 1827+1462, 1858+1462
			}
			f, err := readText(workbook(func(book *excelize.File) {
				must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
				formatCells(book, "A2", "A3", format)
				formatCells(book, "B2", "B3", "0%")
			}, sheet{"Data", rows}))
			if err != nil {
				t.Fatalf("%s: %v", format, err)
			}
			checkContains(t, tidy(f)+f.String(), "1909-01-01,0.05\n1909-02-01,0.06\n", "5% is 0.05")
		}
	}
}

func TestDatesBefore1900(t *testing.T) {
	file := workbook(func(book *excelize.File) { formatCells(book, "A2", "A5", "yyyy-mm-dd") },
		sheet{"Data", [][]any{{"date", "x"}, {-59, 1}, {-29, 2}, {1, 3}, {32, 4}}})
	checkContains(t, tidy(must(readText(file))), "1899-11-01,1\n1899-12-01,2\n1900-01-01,3\n1900-02-01,4\n")
}

func TestDatesBefore1900InAnyColumn(t *testing.T) {
	file := workbook(func(book *excelize.File) { formatCells(book, "C2", "C5", "yyyy-mm-dd") },
		sheet{"Data", [][]any{{"x", "y", "date"}, {-59, 1, -59}, {-2, 2, -29}, {3, 3, 1}, {4, 4, 32}}})
	checkContains(t, tidy(must(readText(file))), "1899-11-01,-59,1\n1899-12-01,-2,2\n1900-01-01,3,3\n")
	across := workbook(func(book *excelize.File) { formatCells(book, "B1", "E1", "mmm yyyy") },
		sheet{"Data", [][]any{{"series", -59, -29, 1, 32}, {"x", -1, 2, 3, 4}}})
	checkContains(t, tidy(must(readText(across))), "1899-11-01,-1\n1899-12-01,2\n1900-01-01,3\n")
}

func TestSerialsOfA1904Workbook(t *testing.T) {
	from1904 := true
	rows := [][]any{{"date", "x"}, {35430, 1}, {35520, 2}, {35611, 3}}
	for _, format := range []string{"General", `yyyy"Q"`} {
		f := must(readText(workbook(func(book *excelize.File) {
			must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
			formatCells(book, "A2", "A4", format)
		}, sheet{"Data", rows})))
		checkContains(t, f.Outline(), "2001Q1 to 2001Q3")
	}
}

func TestNumbersStoredAsTextBesideTrueNumbers(t *testing.T) {
	day := func(year int) time.Time { return time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC) }
	f := must(readText(workbook(nil, sheet{"Data", [][]any{{"date", "x"}, {day(1966), "2,5"}, {day(1967), 1.234}, {day(1968), "1.234"}}})))
	checkValues(t, "x", only(f), []float64{2.5, 1.234, 1234}, 0)
}

func TestAFormulaWithoutAResultIsNotMissing(t *testing.T) {
	file := workbook(func(book *excelize.File) { must(0, book.SetCellFormula("Data", "B3", "B2*2")) },
		sheet{"Data", [][]any{{"date", "x"}, {1966, 1}, {1967}}})
	testenv.WantError(t, errorOf(readText(file)), "row 3", "no stored result")
}

func TestACutOffSheetIsRefused(t *testing.T) {
	file := workbook(nil, sheet{"Data", [][]any{{"date", "x"}, {1966, 1}, {1967, 2}, {1968, 3}}})
	var parts []string
	for _, part := range must(zip.NewReader(strings.NewReader(file), int64(len(file)))).File {
		var content bytes.Buffer
		must(content.ReadFrom(must(part.Open())))
		kept, _, _ := strings.Cut(content.String(), `<row r="4"`)
		parts = append(parts, part.Name, kept)
	}
	testenv.WantError(t, errorOf(readText(zipped(parts...))), "damaged")
}

func TestExcel97Workbook(t *testing.T) {
	f := must(frames.Read("testdata/old.xls"))
	want := fmt.Sprintf("date,count,π,share\n1966-01-01,-1,%v,0.01\n1966-02-01,-2,,0.02\n1966-03-01,-3,%v,0.03\n", 1.0/7, 3.0/7)
	checkContains(t, tidy(f)+f.String(), want, `"Données"`, "5% is 0.05")
	content := must(os.ReadFile("testdata/old.xls"))
	testenv.WantError(t, errorOf(readText(string(content[:len(content)/2]))), "damaged")
}

func TestLimits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.csv")
	must(0, os.WriteFile(path, nil, 0o600))
	must(0, os.Truncate(path, 1<<30+1))
	testenv.WantError(t, errorOf(frames.Read(path)), "limit of 1024 MiB")

	var declared bytes.Buffer
	archive := zip.NewWriter(&declared)
	must(archive.CreateRaw(&zip.FileHeader{Name: "[Content_Types].xml", UncompressedSize64: 300 << 20}))
	must(0, archive.Close())
	testenv.WantError(t, errorOf(readText(declared.String())), "unpacks to more than the limit of 256 MiB")

	testenv.WantError(t, errorOf(readText("date"+strings.Repeat(",x", 20_000)+"\n1966,1\n")), "limit of 20000 columns")
	ones := strings.Repeat(",1", 400) + "\n"
	mistyped := "date" + strings.Repeat(",", 400) + "\n2020-01-04" + ones + "2020-01-05" + ones + "2200-01-06" + ones
	testenv.WantError(t, errorOf(readText(mistyped)), "limit of 20000000 missing cells", "mistyped year")
}
