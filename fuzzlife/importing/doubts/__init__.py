"""Stage 5: signs that a table whose every row could be read has still been misread."""
