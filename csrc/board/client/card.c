#include "board/client/card.h"

#include "interface/registers.h"

bool board_read_card(const struct board *board, struct board_card *card, struct error *error)
{
    uint32_t status = 0, last_sector = 0;
    if (board->has_card_host) {
        link_read_words(board->link, CARD_STATUS, LINK_MEMORY, &status, 1);
        link_read_words(board->link, CARD_LAST_SECTOR, LINK_MEMORY, &last_sector, 1);
    }
    if (!link_sync(board->link, error))
        return false;
    uint32_t startup_fault = FIELD_GET(CARD_STARTUP_FAULT, status);
    *card = (struct board_card){
        .fault = startup_fault ? startup_fault : FIELD_GET(CARD_REQUEST_FAULT, status),
        .retries = FIELD_GET(CARD_SETBACKS, status),
        .sectors = status & CARD_STARTED && !startup_fault ? last_sector + UINT64_C(1) : 0,
    };
    return true;
}

const char *card_fault_text(enum card_fault fault)
{
    static const char *const texts[] = {
        [CARD_NO_FAULT] = "the card reports no fault",
        [CARD_NO_RESPONSE] = "no card answers; put one in, and start the firmware again",
        [CARD_BAD_RESPONSE] = "the card's responses are damaged; check its contacts",
        [CARD_BAD_DATA] = "the card's data fails its checksums; check its contacts",
        [CARD_TIMED_OUT] = "the card stays busy; try another",
        [CARD_ERROR] = "the card reports an error: it is locked, write-protected or worn out",
        [CARD_OUT_OF_RANGE] = "the sector is beyond the card's end",
        [CARD_UNSUPPORTED] = "the card is not a 3.3 V SDSC, SDHC or SDXC one",
    };
    return texts[fault];
}
