Route #1: 39 30
Route #2: 180 167
Route #3: 219 211
Route #4: 4 1 255
Route #5: 210 200 5
Route #6: 31 24
Route #7: 138 123 21
Route #8: 41 32
Route #9: 220 212
Route #10: 197 186
Route #11: 25 18 12
Route #12: 137 122 36
Route #13: 84 71
Route #14: 164 151 20
Route #15: 92 79 67
Route #16: 216 207
Route #17: 251 248
Route #18: 100 87
Route #19: 57 46 28
Route #20: 119 104 54
Route #21: 202 192
Route #22: 105 91 78
Route #23: 199 188
Route #24: 95 81
Route #25: 90 77 65
Route #26: 176 162
Route #27: 73 62
Route #28: 209 198
Route #29: 52 33 7
Route #30: 230 223
Route #31: 146 131
Route #32: 252 249
Route #33: 94 68 29
Route #34: 44 35 27
Route #35: 190 179 10
Route #36: 150 136 45
Route #37: 107 93 56
Route #38: 148 133
Route #39: 232 224
Route #40: 116 102
Route #41: 229 222
Route #42: 134 118
Route #43: 172 159
Route #44: 47 38 22
Route #45: 163 149
Route #46: 72 60
Route #47: 124 109
Route #48: 108 80 37
Route #49: 26 19
Route #50: 237 231
Route #51: 13 8
Route #52: 98 85
Route #53: 121 106 55
Route #54: 135 120 66
Route #55: 244 239
Route #56: 64 75 3
Route #57: 139 153 2
Route #58: 144 128
Route #59: 201 191
Route #60: 97 83
Route #61: 214 204
Route #62: 82 70
Route #63: 226 218
Route #64: 69 58
Route #65: 243 238
Route #66: 59 48
Route #67: 23 16 6
Route #68: 49 40
Route #69: 17 11
Route #70: 61 50
Route #71: 205 194
Route #72: 51 42
Route #73: 43 34
Route #74: 53 63
Route #75: 86 74
Route #76: 233 225
Route #77: 114 99
Route #78: 217 208
Route #79: 130 115
Route #80: 221 213
Route #81: 101 88
Route #82: 89 76
Route #83: 215 206
Route #84: 103 117
Route #85: 187 174
Route #86: 147 132
Route #87: 175 161
Route #88: 129 113
Route #89: 254 253
Route #90: 250 246
Route #91: 247 242
Route #92: 245 240
Route #93: 241 236
Route #94: 234 227
Route #95: 235 228
Route #96: 160 145
Route #97: 171 158
Route #98: 185 173
Route #99: 195 183
Route #100: 196 184
Route #101: 203 193
Route #102: 181 168
Route #103: 182 169
Route #104: 154 140
Route #105: 170 156
Route #106: 155 141
Route #107: 157 143
Route #108: 125 110
Route #109: 127 112
Route #110: 142 126
Route #111: 111 96
Route #112: 189 177 9
Route #113: 165 152 14
Route #114: 178 166 15
Cost 39596.7532109
