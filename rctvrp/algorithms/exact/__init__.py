"""The methods that prove their results, with the help of HiGHS."""
