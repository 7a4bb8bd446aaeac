"""Making figures that give no small count away. docs/publishing.md has the guarantee."""
