- kind: people
  name: 溥心畬
  variants: [溥儒, 西山逸士, Pu Xinyu, Pu Ru]
  note: 書畫家，1896–1963。名儒，字心畬。
- kind: people
  name: 張大千
  variants: [張爰, 大千居士, Chang Dai-chien, Zhang Daqian]
  links: ["https://zh.wikipedia.org/wiki/張大千"]
  note: 書畫家，1899–1983。四川內江人。
- kind: people
  name: 羅振玉
  variants: [羅叔言, 羅雪堂, Luo Zhenyu]
  note: 金石學者，1866–1940。字叔言，號雪堂。
- kind: places
  name: 龍泉窯
  variants: [龍泉窯系, Longquan kilns]
  links: ["https://en.wikipedia.org/wiki/Longquan_celadon"]
  note: 在今浙江省龍泉市一帶，以青瓷聞名。座標為龍泉市區的概略位置。
  latitude: 28.07
  longitude: 119.14
