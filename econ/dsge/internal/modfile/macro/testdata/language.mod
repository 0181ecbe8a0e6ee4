@#define n = 3
  @# define names = ["US", "EA", \\
                     "JP"] // a comment
@#define flag
@#define twice(x) = 2*x + n
@#define join(a, b) = a + "_" + b
numbers @{n/2} @{1/3} @{1e-7} @{1e15} @{123456789012} @{-2^2} @{2^-1} @{1 + 2*3 - 4}
functions @{max(1, n)} @{min(1, n)} @{mod(7, n)} @{mod(-7, n)} @{exp(1)} @{ln(2)} @{log10(100)} @{sqrt(2)} @{cbrt(27)} @{sign(-n)}
rounding @{floor(-1.5)} @{ceil(1.2)} @{trunc(-1.7)} @{round(2.5)} @{gamma(5)} @{lgamma(3)} @{erf(0.5)} @{erfc(0.5)}
normal @{normpdf(0.3)} @{normcdf(0.3)} @{normpdf(0.3, 1, 2)} @{normcdf(0.3, 1, 2)} @{sin(1)} @{cos(1)} @{atan(1)}
logic @{n > 2 && n <= 3} @{!flag || false} @{n != 3} @{true == 1} @{"a" < "b"} @{1 < 2 == true}
strings @{names[2] + "x"} @{length("four")} @{join("y", names[1])}
@#define word = "macro"
substrings @{word[2]} @{word[2:4]} @{word[1, 5]}
ranges @{1:4} @{[1:4]} @{6:-2.1:-1} @{3:1} @{1:n-1} @{0:0.25:1}
arrays @{names + ["UK"]} @{names - ["EA"]} @{[1, 2] | [2, 3]} @{[1, 2, 3] & [3, 2]} @{names[2:3]} @{sum(1:4)} @{length(names)}
products @{[1, 2] * ["a", "b"]} @{(1:2)^3} @{"EA" in names} @{4 in 1:3} @{isempty([])} @{1 in (1, 2)}
comprehensions @{[i in 1:5 when mod(i, 2) == 0]} @{[i^2 for i in 1:5]} @{[i^2 for i in 1:5 when i > 3]}
tuples @{[(j, i+1) for (i, j) in (1:2)^2]} @{[(i, j) in (1:2)*(1:2) when i < j]} @{(1, "a") == (1, "a")} @{length((1, 2))}
casts @{(bool) -1.1} @{(real) "2.2" + 1} @{(tuple) [3.3]} @{(array) 4.4} @{(real) [5.5]} @{(string) (3 + 4) + "x"} @{(array) 5 + (array) 6}
kinds @{isboolean(0)} @{isreal(n)} @{isstring(word)} @{istuple((1, 2))} @{isarray(names)} @{defined(n)} @{defined(absent)}
@#define n = 10
late binding @{twice(1)} @{twice(twice(1))}
@#for country in names when country != "EA"
  @#for (a, b) in [(1, "x"), (2, "y")]
loop @{country}_@{a}@{b}
  @#endfor
@#endfor
@#if n == 1
first
@#elseif defined(flag) && n > 5
second
@#else
third
@#endif
@#ifdef absent
wrong
@#else
right
@#endif
@#ifndef flag
wrong
@#endif
@#IF 0.5
upper case
@#ENDIF
@#includepath "parts"
@#include "piece.inc"
after @{fromInclude}
