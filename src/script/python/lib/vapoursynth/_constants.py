"""VapourSynth's enumerations. Each member is also a constant of the module."""
from enum import IntEnum

constants = {}


def enumeration(name, prefix="", /, **members):
    """Declares an enumeration whose members' names start with the prefix."""
    # The original's give this as their module, and vsutil knows them by it.
    made = IntEnum(name, {prefix + key: value for key, value in members.items()}, module="importlib._bootstrap")
    constants.update({name: made, **made.__members__})
    return made


ColorFamily = enumeration("ColorFamily", UNDEFINED=0, GRAY=1, RGB=2, YUV=3)
SampleType = enumeration("SampleType", INTEGER=0, FLOAT=1)
MessageType = enumeration("MessageType", "MESSAGE_TYPE_", DEBUG=0, INFORMATION=1, WARNING=2, CRITICAL=3, FATAL=4)

enumeration("MediaType", VIDEO=1, AUDIO=2)
enumeration("ColorRange", "RANGE_", FULL=0, LIMITED=1)
enumeration("FieldBased", "FIELD_", PROGRESSIVE=0, BOTTOM=1, TOP=2)
enumeration("ChromaLocation", "CHROMA_", LEFT=0, CENTER=1, TOP_LEFT=2, TOP=3, BOTTOM_LEFT=4, BOTTOM=5)
enumeration(
    "MatrixCoefficients", "MATRIX_",
    RGB=0, BT709=1, UNSPECIFIED=2, FCC=4, BT470_BG=5, ST170_M=6, ST240_M=7, YCGCO=8, BT2020_NCL=9, BT2020_CL=10,
    CHROMATICITY_DERIVED_NCL=12, CHROMATICITY_DERIVED_CL=13, ICTCP=14,
)
enumeration(
    "TransferCharacteristics", "TRANSFER_",
    BT709=1, UNSPECIFIED=2, BT470_M=4, BT470_BG=5, BT601=6, ST240_M=7, LINEAR=8, LOG_100=9, LOG_316=10,
    IEC_61966_2_4=11, IEC_61966_2_1=13, BT2020_10=14, BT2020_12=15, ST2084=16, ST428=17, ARIB_B67=18,
)
enumeration(
    "ColorPrimaries", "PRIMARIES_",
    BT709=1, UNSPECIFIED=2, BT470_M=4, BT470_BG=5, ST170_M=6, ST240_M=7, FILM=8, BT2020=9, ST428=10, ST431_2=11,
    ST432_1=12, EBU3213_E=22,
)

# Older scripts compare with these. No clip has them.
constants.update(YCOCG=4_000_000, COMPAT=9_000_000, COMPATBGR32=9_000_010, COMPATYUY2=9_000_011)
constants.update(mtDebug=MessageType(0), mtWarning=MessageType(2), mtCritical=MessageType(3), mtFatal=MessageType(4))
