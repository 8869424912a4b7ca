fn darken(at: vec2i) -> f32 {
  return read(clip0, at) * select(1.0, 1.0 - args.arg0, at.y % 2 == 1);
}
