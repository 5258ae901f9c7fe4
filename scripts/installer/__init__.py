"""The Windows installer: what it holds, how it is packed, and its trial under Wine."""
