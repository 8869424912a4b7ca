// A track's properties, under the names that mkvmerge's identification gives them.
import { toHex } from '../../matroska/bytes.ts';
import { toIso639 } from '../../matroska/language.ts';
import type { Track, VideoSettings } from '../../matroska/model.ts';
import type { Identified } from './inputs.ts';
import { tagsOfTrack } from '../../matroska/tags.ts';

function videoProperties(video: VideoSettings): object {
  const { pixelWidth, pixelHeight, displayWidth = pixelWidth, displayHeight = pixelHeight, crop, colour = {} } = video;
  const { red, green, blue, white, luminanceMax, luminanceMin } = colour.mastering ?? {};
  const { chromaSitingHorz, chromaSitingVert } = colour;
  const decimals = (points: (readonly number[] | undefined)[]) =>
    points[0]
      ? points
          .flat()
          .map((value) => Number(value?.toFixed(6)))
          .join(',')
      : undefined;
  return {
    pixel_dimensions: `${pixelWidth}x${pixelHeight}`,
    display_dimensions: `${displayWidth}x${displayHeight}`,
    display_unit: video.displayUnit ?? 0,
    cropping: crop && [crop.left, crop.top, crop.right, crop.bottom].join(','),
    field_order: video.fieldOrder,
    stereo_mode: video.stereoMode,
    color_matrix_coefficients: colour.matrix,
    color_bits_per_channel: colour.bitsPerChannel,
    color_range: colour.range,
    color_transfer_characteristics: colour.transfer,
    color_primaries: colour.primaries,
    chroma_siting:
      (chromaSitingHorz ?? chromaSitingVert) === undefined
        ? undefined
        : `${chromaSitingHorz ?? 0},${chromaSitingVert ?? 0}`,
    max_content_light: colour.maxCll,
    max_frame_light: colour.maxFall,
    chromaticity_coordinates: decimals([red, green, blue]),
    white_color_coordinates: decimals([white]),
    max_luminance: luminanceMax,
    min_luminance: luminanceMin,
    projection_pose_roll: video.rotation,
  };
}

export function trackProperties(track: Track, source: Identified): object {
  const { flags = {}, language = 'und', codecPrivate, audio, video } = track;
  const isText = track.codecId.startsWith('S_TEXT');
  const tags = tagsOfTrack(track, source.tags).flatMap(({ simple }) =>
    simple.filter((tag) => (tag.language ?? 'und') === 'und'),
  );
  return {
    number: track.number,
    uid: track.uid,
    codec_id: track.codecId,
    codec_private_length: codecPrivate?.length ?? 0,
    codec_private_data: codecPrivate?.length ? toHex(codecPrivate) : undefined,
    codec_delay: track.codecDelay,
    default_duration: track.defaultDuration,
    track_name: track.name,
    language: toIso639(language),
    language_ietf: language,
    default_track: flags.default ?? true,
    enabled_track: flags.enabled ?? true,
    forced_track: flags.forced ?? false,
    flag_hearing_impaired: flags.hearingImpaired,
    flag_visual_impaired: flags.visualImpaired,
    flag_text_descriptions: flags.textDescriptions,
    flag_original: flags.original,
    flag_commentary: flags.commentary,
    text_subtitles: isText || undefined,
    encoding: isText ? (source.encoding ?? 'utf-8').toUpperCase() : undefined,
    audio_channels: audio?.channels,
    audio_sampling_frequency: audio && Math.round(audio.sampleRate),
    audio_bits_per_sample: audio?.bitDepth,
    ...(video && videoProperties(video)),
    ...Object.fromEntries(
      tags
        .filter(({ value }) => typeof value === 'string')
        .map(({ name, value }) => [`tag_${name.toLowerCase()}`, value]),
    ),
  };
}
