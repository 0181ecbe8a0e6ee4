package papers

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/econb/econb/internal/spelling"
)

// A Status says how one of our numbers compares with the published one.
type Status string

// The statuses of a [Score].
const (
	Match   Status = "match"   // within the tolerance
	Differs Status = "differs" // beyond it
	NoData  Status = "no data" // the data that it takes are absent
)

// A Score sets one published number beside ours. NaN is no number, and null in JSON.
type Score struct {
	Item      string // where the paper has it, such as "Table 1: beta, mean"
	Paper     float64
	Ours      float64
	Tolerance float64 // the largest absolute difference that is a match
	Status    Status
	Reason    string // why it differs, or which data are absent
}

// A Scorecard has a score for every number that a paper publishes. The zero value is empty.
type Scorecard []Score

// Compare adds a score: a match if |ours - paper| <= tolerance, and otherwise
// a difference, for which reason is the explanation. A match drops the reason.
func (s *Scorecard) Compare(item string, paper, ours, tolerance float64, reason string) {
	if s == nil {
		return
	}
	score := Score{Item: item, Paper: paper, Ours: ours, Tolerance: tolerance, Status: Match}
	rounding := 1e-15 * math.Abs(paper) // 0.4 - 0.3 is above 0.1 in binary
	if math.IsInf(paper, 0) || !(math.Abs(ours-paper) <= tolerance+rounding) {
		score.Status, score.Reason = Differs, cmp.Or(reason, "The cause is not known.")
	}
	*s = append(*s, score)
}

// NoData adds a published number that cannot be checked. The reason says which
// data are absent, and how to get them.
func (s *Scorecard) NoData(item string, paper float64, reason string) {
	if s == nil {
		return
	}
	*s = append(*s, Score{Item: item, Paper: paper, Ours: math.NaN(), Tolerance: math.NaN(), Status: NoData, Reason: reason})
}

// Where returns the scores that have a status.
func (s Scorecard) Where(status Status) Scorecard {
	return slices.DeleteFunc(slices.Clone(s), func(score Score) bool { return score.Status != status })
}

// Tally counts the scores, as in "12 published numbers: 9 match, 2 differ, 1 without data".
func (s Scorecard) Tally() string {
	return fmt.Sprintf("%s: %d match, %d differ, %d without data",
		spelling.Count(len(s), "published number"), len(s.Where(Match)), len(s.Where(Differs)), len(s.Where(NoData)))
}

// scoreJSON is a row of scorecard.json.
type scoreJSON struct {
	Item      string   `json:"item"`
	Paper     *float64 `json:"paper"`
	Ours      *float64 `json:"ours"`
	Tolerance *float64 `json:"tolerance"`
	Status    Status   `json:"status"`
	Reason    string   `json:"reason"`
}

// MarshalJSON returns an array of {item, paper, ours, tolerance, status, reason}.
func (s Scorecard) MarshalJSON() ([]byte, error) {
	number := func(value float64) *float64 {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil
		}
		return &value
	}
	rows := make([]scoreJSON, len(s))
	for i, score := range s {
		rows[i] = scoreJSON{score.Item, number(score.Paper), number(score.Ours), number(score.Tolerance), score.Status, score.Reason}
	}
	return json.Marshal(rows)
}

// UnmarshalJSON is the inverse of [Scorecard.MarshalJSON].
func (s *Scorecard) UnmarshalJSON(text []byte) error {
	var rows []scoreJSON
	if err := json.Unmarshal(text, &rows); err != nil {
		return err
	}
	number := func(value *float64) float64 { return *cmp.Or(value, new(math.NaN())) }
	*s = make(Scorecard, len(rows))
	for i, row := range rows {
		(*s)[i] = Score{row.Item, number(row.Paper), number(row.Ours), number(row.Tolerance), row.Status, row.Reason}
	}
	return nil
}
