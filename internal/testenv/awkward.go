package testenv

// AwkwardTexts are names, tags and notes that every output format must show as they are:
// each means something to HTML, Markdown, TeX, PostScript, a spreadsheet or a figure's labels.
var AwkwardTexts = []string{
	"IS <script>document.title=4242</script> curve",
	"if p<pbar, else flat & &amp; <!--",
	"Oil ($/barrel) and gas ($/MMBtu)",
	`$\frac{a}{b}$ and \$5`,
	"x_{t+1} y^{2} z_{",
	`50% #1 ~a^b_c \end{document} }{`,
	"*bold* `code` [link](x) | cell",
	`=HYPERLINK("x"), @sum; (open`,
	"Zürich, Ørsted, σ and Łódź",
	"Инфляция",
}
