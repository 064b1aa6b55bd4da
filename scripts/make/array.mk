# The decoders that check the array's SCSI replies.

.PHONY: array-test-tools
array-test-tools:
	$(call need,sg3-utils sdparm)

test-system: array-test-tools
