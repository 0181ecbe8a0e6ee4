included @{n}
@#define fromInclude = n + 1
