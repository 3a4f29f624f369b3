# The page is also tested in a browser.
TEST_PACKAGES += chromium
