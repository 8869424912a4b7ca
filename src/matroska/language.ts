// Language tags. The model holds BCP 47; files also carry ISO 639-2 for older players.

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Each ISO 639-1 code with its bibliographic ISO 639-2 code. */
const PAIRS = words(`
  aa:aar ab:abk ae:ave af:afr ak:aka am:amh an:arg ar:ara as:asm av:ava ay:aym az:aze ba:bak be:bel bg:bul bh:bih
  bi:bis bm:bam bn:ben bo:tib br:bre bs:bos ca:cat ce:che ch:cha co:cos cr:cre cs:cze cu:chu cv:chv cy:wel da:dan
  de:ger dv:div dz:dzo ee:ewe el:gre en:eng eo:epo es:spa et:est eu:baq fa:per ff:ful fi:fin fj:fij fo:fao fr:fre
  fy:fry ga:gle gd:gla gl:glg gn:grn gu:guj gv:glv ha:hau he:heb hi:hin ho:hmo hr:hrv ht:hat hu:hun hy:arm hz:her
  ia:ina id:ind ie:ile ig:ibo ii:iii ik:ipk io:ido is:ice it:ita iu:iku ja:jpn jv:jav ka:geo kg:kon ki:kik kj:kua
  kk:kaz kl:kal km:khm kn:kan ko:kor kr:kau ks:kas ku:kur kv:kom kw:cor ky:kir la:lat lb:ltz lg:lug li:lim ln:lin
  lo:lao lt:lit lu:lub lv:lav mg:mlg mh:mah mi:mao mk:mac ml:mal mn:mon mr:mar ms:may mt:mlt my:bur na:nau nb:nob
  nd:nde ne:nep ng:ndo nl:dut nn:nno no:nor nr:nbl nv:nav ny:nya oc:oci oj:oji om:orm or:ori os:oss pa:pan pi:pli
  pl:pol ps:pus pt:por qu:que rm:roh rn:run ro:rum ru:rus rw:kin sa:san sc:srd sd:snd se:sme sg:sag si:sin sk:slo
  sl:slv sm:smo sn:sna so:som sq:alb sr:srp ss:ssw st:sot su:sun sv:swe sw:swa ta:tam te:tel tg:tgk th:tha ti:tir
  tk:tuk tl:tgl tn:tsn to:ton tr:tur ts:tso tt:tat tw:twi ty:tah ug:uig uk:ukr ur:urd uz:uzb ve:ven vi:vie vo:vol
  wa:wln wo:wol xh:xho yi:yid yo:yor za:zha zh:chi zu:zul
`).map((pair) => pair.split(':') as [string, string]);

/** The ISO 639-2 codes that have no two-letter form. */
const THREE_LETTER_ONLY = new Set(
  words(`
  ace ach ada ady afa afh ain akk ale alg alt ang anp apa arc arn arp art arw ast ath aus awa bad bai bal ban bas
  bat bej bem ber bho bik bin bla bnt bra btk bua bug byn cad cai car cau ceb cel chb chg chk chm chn cho chp chr
  chy cmc cnr cop cpe cpf cpp crh crp csb cus dak dar day del den dgr din doi dra dsb dua dum dyu efi egy eka elx
  enm ewo fan fat fil fiu fon frm fro frr frs fur gaa gay gba gem gez gil gmh goh gon gor got grb grc gsw gwi hai
  haw hil him hit hmn hsb hup iba ijo ilo inc ine inh ira iro jbo jpr jrb kaa kab kac kam kar kaw kbd kha khi kho
  kmb kok kos kpe krc krl kro kru kum kut lad lah lam lez lol loz lua lui lun luo lus mad mag mai mak man map mas
  mdf mdr men mga mic min mis mkh mnc mni mno moh mos mul mun mus mwl mwr myn myv nah nai nap nds new nia nic niu
  nog non nqo nso nub nwc nym nyn nyo nzi osa ota oto paa pag pal pam pap pau peo phi phn pon pra pro raj rap rar
  roa rom rup sad sah sai sal sam sas sat scn sco sel sem sga sgn shn sid sio sit sla sma smi smj smn sms snk sog
  son srn srr ssa suk sus sux syc syr tai tem ter tet tig tiv tkl tlh tli tmh tog tpi tsi tum tup tut tvl tyv udm
  uga umb und vai vot wak wal war was wen xal yao yap ypk zap zbl zen zgh znd zun zxx zza
`),
);

const TO_THREE = new Map(PAIRS);
const TO_TWO = new Map(PAIRS.map(([two, three]) => [three, two]));
const PRIVATE_USE = /^q[a-t][a-z]$/;
const CHINESE = new Set(words('cmn yue nan hak wuu gan hsn cdo lzh'));

export const TWO_LETTER_LANGUAGES: readonly string[] = [...TO_THREE.keys()];
export const KNOWN_LANGUAGES: readonly string[] = [...TWO_LETTER_LANGUAGES, ...CHINESE, ...THREE_LETTER_ONLY];

function primaryLanguage(code: string): string | undefined {
  if (TO_THREE.has(code) || THREE_LETTER_ONLY.has(code) || PRIVATE_USE.test(code) || CHINESE.has(code)) return code;
  if (TO_TWO.has(code)) return TO_TWO.get(code);
  if (!/^[a-z]{2,3}$/.test(code)) return undefined;
  // The platform knows the terminology codes (deu), the withdrawn ones (iw) and much of ISO 639-3.
  const { language } = new Intl.Locale(code);
  return new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(language) ? language : undefined;
}

function conventionalCase(subtag: string): string {
  if (subtag.length === 2) return subtag.toUpperCase();
  return /^[a-z]{4}$/.test(subtag) ? subtag[0].toUpperCase() + subtag.slice(1) : subtag;
}

/** Turns an ISO 639 code or a BCP 47 tag into tidy BCP 47: `ger` gives `de`, `PT_br` gives `pt-BR`. Undefined if it is neither. */
export function toBcp47(text: string): string | undefined {
  const [first, ...subtags] = text.trim().toLowerCase().split(/[-_]/);
  const primary = first === 'x' && subtags.length > 0 ? first : primaryLanguage(first);
  if (!primary || !subtags.every((subtag) => /^[a-z0-9]{1,8}$/.test(subtag))) return undefined;
  // Everything from a one-letter subtag on is an extension, which stays in lower case.
  const tag = [primary, ...subtags];
  const extension = tag.findIndex((subtag) => subtag.length === 1);
  return tag
    .map((subtag, i) => (i > 0 && (extension < 0 || i < extension) ? conventionalCase(subtag) : subtag))
    .join('-');
}

/** The bibliographic ISO 639-2 code of a BCP 47 tag, or `und` if it has none. */
export function toIso639(tag: string): string {
  const primary = primaryLanguage(tag.toLowerCase().split('-')[0]) ?? 'und';
  if (CHINESE.has(primary)) return 'chi';
  return TO_THREE.get(primary) ?? (THREE_LETTER_ONLY.has(primary) || PRIVATE_USE.test(primary) ? primary : 'und');
}
