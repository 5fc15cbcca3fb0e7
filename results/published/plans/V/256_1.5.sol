Route #1: 174 130
Route #2: 207
Route #3: 243
Route #4: 157
Route #5: 215
Route #6: 206
Route #7: 230
Route #8: 198 62
Route #9: 172
Route #10: 196
Route #11: 140 69
Route #12: 82 38
Route #13: 241
Route #14: 251
Route #15: 195
Route #16: 209 100
Route #17: 132 116
Route #18: 253
Route #19: 141 22
Route #20: 254
Route #21: 210 166
Route #22: 55 44
Route #23: 232
Route #24: 239
Route #25: 233
Route #26: 111
Route #27: 238
Route #28: 248
Route #29: 128
Route #30: 252
Route #31: 95 58
Route #32: 113 7
Route #33: 242
Route #34: 187 115
Route #35: 188 175
Route #36: 97
Route #37: 237
Route #38: 160 114
Route #39: 229
Route #40: 199 161
Route #41: 176 162
Route #42: 216
Route #43: 147 131
Route #44: 214
Route #45: 250
Route #46: 247
Route #47: 167 139
Route #48: 231
Route #49: 163 148
Route #50: 149 133
Route #51: 225
Route #52: 27 20 2
Route #53: 222
Route #54: 89 76
Route #55: 103 117
Route #56: 79 66
Route #57: 224
Route #58: 227 67
Route #59: 223
Route #60: 249
Route #61: 255 4 1
Route #62: 246
Route #63: 236
Route #64: 244
Route #65: 70 6
Route #66: 158
Route #67: 134 118
Route #68: 170
Route #69: 146 86
Route #70: 220 56
Route #71: 190 179
Route #72: 48 30
Route #73: 98 11
Route #74: 101 87
Route #75: 84
Route #76: 183
Route #77: 180 94
Route #78: 211 108
Route #79: 142
Route #80: 45 35
Route #81: 218 41
Route #82: 112
Route #83: 182
Route #84: 143
Route #85: 72 40
Route #86: 64 75
Route #87: 102 88
Route #88: 129 61
Route #89: 83
Route #90: 13 8
Route #91: 205
Route #92: 235 9
Route #93: 194
Route #94: 127
Route #95: 155 57
Route #96: 156
Route #97: 171
Route #98: 202 80
Route #99: 92 78
Route #100: 65 54
Route #101: 219 93
Route #102: 90 77
Route #103: 154 124
Route #104: 106 91
Route #105: 191 123
Route #106: 137 121
Route #107: 201 107
Route #108: 152 153
Route #109: 138 122
Route #110: 144
Route #111: 168 68
Route #112: 96 16
Route #113: 186 73
Route #114: 178 165
Route #115: 151 136
Route #116: 200 189
Route #117: 120 105
Route #118: 177 164
Route #119: 119 104
Route #120: 150 135
Route #121: 99 85
Route #122: 109 81
Route #123: 125 47
Route #124: 213
Route #125: 245 21
Route #126: 59
Route #127: 208 18
Route #128: 173 25
Route #129: 26 19
Route #130: 42 33
Route #131: 184
Route #132: 50 31
Route #133: 71
Route #134: 221 5
Route #135: 49
Route #136: 23
Route #137: 74 52
Route #138: 43 34
Route #139: 39
Route #140: 204
Route #141: 53 63
Route #142: 234 36
Route #143: 181 29
Route #144: 145 51
Route #145: 217 3
Route #146: 226 12
Route #147: 192 37
Route #148: 228 14
Route #149: 185 17
Route #150: 212 46
Route #151: 240 28
Route #152: 197 32
Route #153: 60
Route #154: 193
Route #155: 110 10
Route #156: 159 24
Route #157: 203 15
Route #158: 169
Route #159: 126
Cost 58274.7652841
