/// x
#[derive(Default)]
pub struct Source(Vec<u8>);
impl Source {
    pub(super) fn text(&self) -> &[u8] {
        &self.0
    }
}
