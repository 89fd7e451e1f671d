"""What HR does: links, leaves for others, and requests under the LGPD."""
