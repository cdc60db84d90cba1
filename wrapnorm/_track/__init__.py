"""A series of angles: the filter, the smoother, and their parameters.

series, passes      the rows, and one pass of the kernel's filter over them
smoother, spells    both passes together, on the scales of calm and wild spells
sensor, flips       readings that are rounded, held, or half a turn off
estimate            the parameters, by `likelihood`, `starts` and `ascent`
"""
